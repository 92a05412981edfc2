# What the workshop can make. A part beyond a limit gets a warning. Lengths are in millimetres.
# These are sample figures: put in those of your own machines and tools.

# Where the layer that keeps its length lies in a bend: 0 is the inside face and 1 the outside.
k_factor: 0.4

sheet_sizes: [[2000, 1000], [2500, 1250], [3000, 1500], [4000, 2000]]
bend_length: 4000

# In sheet thicknesses.
least_flange: 4     # outside length
hole_to_bend: 1.5   # from the edge of a hole or cut-out to where the bend begins

# Holes in a blank are cut with its outline and need no drill. Holes above the largest drill are bored.
drills: [2, 2.5, 3, 3.3, 3.5, 4, 4.2, 4.5, 5, 5.5, 6, 6.5, 6.6, 6.8, 7, 7.5, 8, 8.5, 9, 9.5, 10, 10.2, 10.5, 11, 11.5,
         12, 12.5, 13, 13.5, 14, 15, 16, 17, 17.5, 18, 19, 20, 21, 22, 24, 25, 26]
