"""Revisions, the queue and history on top of the pipeline, and supervised processes to build in."""

from synth.desk.builder import Builder, Delivery, Job, Limits
from synth.desk.history import STATUSES, Diff, History, KeptBuild, KeptRevision, NotFound, Standing
from synth.desk.runner import Runner
from synth.desk.service import Desk, Receipt
from synth.desk.shift import Handled, Shift, Ticket
from synth.desk.sources import Snapshot, engine_version

__all__ = [
    "STATUSES",
    "Builder",
    "Delivery",
    "Desk",
    "Diff",
    "Handled",
    "History",
    "Job",
    "KeptBuild",
    "KeptRevision",
    "Limits",
    "NotFound",
    "Receipt",
    "Runner",
    "Shift",
    "Snapshot",
    "Standing",
    "Ticket",
    "engine_version",
]
