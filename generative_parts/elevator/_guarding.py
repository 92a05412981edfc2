"""What the parts on top of the roof share."""

COLOUR = "#e9b417"
POST_WIDTH = 40.0
POST_HOLES = 40.0, 75.0  # above the roof
RAIL_SIZE = 25.0
HINGE_AXIS = -30.0, 12.0  # in front of the trap door's opening, and above the roof
KNUCKLE = 160.0
HINGE_FOOT = -KNUCKLE / 2 - 30, HINGE_AXIS[0]
