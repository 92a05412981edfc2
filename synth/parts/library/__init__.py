"""Ready-made connections and fits. See docs/connections.md."""

from synth.parts.library.compounds import bolted, circular_pattern, compound, linear_pattern, ring, row
from synth.parts.library.connections import (
    any_size,
    dovetail,
    plane_mate,
    receiver,
    rectangular_pin_hole,
    rib_slot,
    round_pin_hole,
)
from synth.parts.library.fits import press_fit, threaded, toleranced
from synth.parts.library.relations import (
    boss_pocket,
    cylinder_half_hole,
    cylinder_hole,
    half_cylinder_half_hole,
    half_cylinder_hole,
    hole_align,
    plug_u_slot,
    step_contact,
)
from synth.parts.library.sections import dovetail_section, half_circle, u_section
from synth.parts.library.tolerances import iso_fit, iso_limits

__all__ = [
    "any_size",
    "bolted",
    "boss_pocket",
    "circular_pattern",
    "compound",
    "cylinder_half_hole",
    "cylinder_hole",
    "dovetail",
    "dovetail_section",
    "half_circle",
    "half_cylinder_half_hole",
    "half_cylinder_hole",
    "hole_align",
    "iso_fit",
    "iso_limits",
    "linear_pattern",
    "plane_mate",
    "plug_u_slot",
    "press_fit",
    "receiver",
    "rectangular_pin_hole",
    "rib_slot",
    "ring",
    "round_pin_hole",
    "row",
    "step_contact",
    "threaded",
    "toleranced",
    "u_section",
]
