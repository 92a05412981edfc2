"""The matcher, placement and the Intermediate Assembly Model."""
