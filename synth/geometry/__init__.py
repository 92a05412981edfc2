"""Frames, outlines and volumes as plain data. Only the `kernel` sub-package imports CadQuery."""
