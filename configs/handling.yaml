# What the assembly planner may use. Millimetres and kilograms. See docs/planning.md.

# The most that one person lifts, then two. Anything heavier goes on the first hoist that can take it.
people: {one: 20, two: 45}
hoists:
  - {name: chain hoist, max_mass: 500}
  - {name: overhead crane, max_mass: 10000}

# Best first. `opening` is the range between two opposed fingers. A gripper without one holds a single face.
grippers:
  - {name: hand, max_mass: 25, opening: [0, 90], finger: {width: 18, thickness: 10, length: 30}}
  - {name: both hands, max_mass: 25, opening: [90, 1400], finger: {width: 60, thickness: 15, length: 60}}
  - {name: suction lifter, max_mass: 25, finger: {width: 60, thickness: 80, length: 60}}
  - {name: suction cup, max_mass: 4, finger: {width: 22, thickness: 40, length: 22}}
  - {name: pliers, max_mass: 2, opening: [0, 40], finger: {width: 4, thickness: 2.5, length: 25}}

# By the bolt's diameter. A socket's length includes its driver; a ring is the head of a spanner.
spanners:
  - {bolt: 4, size: 7, socket: {diameter: 11, length: 45}, ring: {diameter: 12, thickness: 4, length: 100}}
  - {bolt: 5, size: 8, socket: {diameter: 12, length: 45}, ring: {diameter: 13, thickness: 4.5, length: 110}}
  - {bolt: 6, size: 10, socket: {diameter: 15, length: 50}, ring: {diameter: 16, thickness: 5, length: 130}}
  - {bolt: 8, size: 13, socket: {diameter: 19, length: 55}, ring: {diameter: 20, thickness: 6, length: 160}}
  - {bolt: 10, size: 16, socket: {diameter: 23, length: 65}, ring: {diameter: 25, thickness: 7, length: 190}}
  - {bolt: 12, size: 18, socket: {diameter: 26, length: 70}, ring: {diameter: 28, thickness: 8, length: 210}}
  - {bolt: 16, size: 24, socket: {diameter: 33, length: 80}, ring: {diameter: 36, thickness: 10, length: 270}}
  - {bolt: 20, size: 30, socket: {diameter: 41, length: 90}, ring: {diameter: 45, thickness: 12, length: 330}}
  - {bolt: 24, size: 36, socket: {diameter: 50, length: 100}, ring: {diameter: 54, thickness: 14, length: 400}}
# The angle that a spanner's handle must be able to sweep.
swing: 30

# A component that sits on a port of one of these names is a fastener, as are those that `fasten` brings.
fastener_ports: [bolt, nut, screw, stud, thread]

# A sequence costs the sum of these.
costs:
  tool_change: 2     # taking up another spanner or hoist
  reorientation: 1   # a part goes in along another direction than the one before it
  held_part: 3       # for each part that must be held, in each operation
  from_below: 4      # a part goes in upwards
  bend: 0.5          # for each corner in a part's path
  no_tool_room: 20   # for each head or nut that no tool reaches

search:
  exact_operations: 10  # the cheapest sequence is certain up to this many operations on one bench...
  exact_states: 300     # ...and this many partial assemblies
  lookahead: 6          # beyond that, the cheapest of this many candidates is taken at each step
  path_trials: 40000    # straight moves tried in looking for one part's way out
