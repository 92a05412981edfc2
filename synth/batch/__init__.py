"""Many orders in parallel on Dask, resumable after any interruption."""

from synth.batch.run import Batch
from synth.batch.summary import Summary

__all__ = ["Batch", "Summary"]
