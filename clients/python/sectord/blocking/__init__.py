# Generated from sectord/aio/__init__.py by `npm run generate`. Do not edit.
"""Opens a store, and offers the objects that come from it."""

from .cursor import Cursor
from .files import Index, KeyFile, RecordFile, TextIndex
from .snapshot import Snapshot
from .starting import open
from .store import Store
from .transaction import Transaction
from .watch import Watch

__all__ = ["Cursor", "Index", "KeyFile", "RecordFile", "Snapshot", "Store", "TextIndex", "Transaction", "Watch", "open"]
