"""The matcher, placement and the Intermediate Assembly Model. See docs/assemblies.md.

"The paper" in these modules is Chatziparasidis and Sapidis, cited in docs/python.md.
"""

from synth.assembly.matcher import instantiate, match
from synth.assembly.model import IntermediateModel

__all__ = ["IntermediateModel", "instantiate", "match"]
