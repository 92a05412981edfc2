"""Drawings: described once as pages of lines and texts, and written as PDF or DXF."""
