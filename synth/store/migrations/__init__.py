"""Alembic's scripts. `python -m synth.store.migrations "What changed"` drafts the next one."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, create_engine


def known() -> list[str]:
    """The schema versions, oldest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config(None)).walk_revisions()][::-1]


def upgrade(connection: Connection) -> None:
    command.upgrade(_config(connection), "head")


def draft(message: str) -> None:
    """Write a script for the difference between the existing scripts and the tables."""
    with create_engine("sqlite://").begin() as connection:
        upgrade(connection)
        command.revision(_config(connection), message, autogenerate=True, rev_id=f"{len(known()) + 1:04}")


def _config(connection: Connection | None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    return config
