"""From a customer's order to a checked 3D assembly."""

__version__ = "0.1.0"
