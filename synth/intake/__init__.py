"""Reading orders and tables as desks save them."""

from synth.intake.cells import Cell
from synth.intake.order import Entry, Order
from synth.intake.reader import order_files, read_content, read_mapping, read_orders
from synth.intake.schema import OrderField, OrderSchema, Value, load_schemas
from synth.intake.sheet import Sheet, read_sheet
from synth.intake.template import write_template

__all__ = [
    "Cell",
    "Entry",
    "Order",
    "OrderField",
    "OrderSchema",
    "Sheet",
    "Value",
    "load_schemas",
    "order_files",
    "read_content",
    "read_mapping",
    "read_orders",
    "read_sheet",
    "write_template",
]
