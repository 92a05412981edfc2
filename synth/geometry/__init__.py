"""Frames, outlines and volumes as plain data. Only the `kernel` sub-package imports CadQuery.

The modules fall into five groups, each resting on those before it.

Space
    `frames` has one vector or pose, `arrays` many at once, and `boxes` finds which of many boxes overlap.
Shapes
    `outlines` are plane figures, and `volumes` the prisms and balls that make a part. `cones` and `mesh` hold what is
    read back from a solid.
Questions about shapes
    `overlay` lays outlines over each other, and `sightlines` looks through volumes. `shortcuts` finds cheaper ways
    to build a solid.
Convex stand-ins
    `trapezoids` cuts an outline into strips, of which `convex_figures` makes tiles and openings. `covers` turns those
    into the `cells` and voids of a whole solid.
Clashes (see docs/checks.md)
    `overlaps` says what one is, and `passages` bounds a movement. With covers, `separation` proves solids apart and
    `witnesses` proves that they clash. `facets` sweeps the triangles of what those leave open.

Beside them, `cache` keeps results on disk and `step_file` screens a STEP file before the kernel loads.
"""
