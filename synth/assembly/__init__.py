"""The matcher, placement and the Intermediate Assembly Model."""

from synth.assembly.matcher import instantiate, match
from synth.assembly.model import IntermediateModel

__all__ = ["IntermediateModel", "instantiate", "match"]
