"""What the shop floor needs of a part: its manufacturing view, its flat pattern and the limits it must keep to."""
