"""Reading orders and tables as desks save them."""

from synth.intake.cells import Cell
from synth.intake.order import Entry, Order
from synth.intake.schema import OrderField, OrderSchema, Value, load_schemas
from synth.intake.sheet import Sheet, read_sheet

__all__ = ["Cell", "Entry", "Order", "OrderField", "OrderSchema", "Sheet", "Value", "load_schemas", "read_sheet"]
