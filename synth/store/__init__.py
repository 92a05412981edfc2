"""The database of orders, revisions, builds and claims: SQLite by default, PostgreSQL through `SYNTH_DB`."""

from synth.store.database import Store, StoreError
from synth.store.tables import Build, Claim, Revision, StoredOrder, StoredSchematic

__all__ = ["Build", "Claim", "Revision", "Store", "StoreError", "StoredOrder", "StoredSchematic"]
