"""Run by Alembic, inside the caller's transaction."""

from typing import Any, Literal

from alembic import context
from sqlalchemy import TypeDecorator

from synth.store.database import VERSION_TABLE
from synth.store.tables import Table


def _plain_type(kind: str, item: Any, _context: object) -> str | Literal[False]:
    """Scripts name SQLAlchemy's own types, so that they outlive changes to ours."""
    return f"sa.{item.impl!r}" if kind == "type" and isinstance(item, TypeDecorator) else False


context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Table.metadata,
    version_table=VERSION_TABLE,
    render_as_batch=True,  # SQLite cannot alter a column in place
    render_item=_plain_type,
)
context.run_migrations()
