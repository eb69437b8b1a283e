"""Opens a store, and offers the objects that come from it.

Only the waiting is written here. The rest is generated from `sectord.aio`.
"""

from . import client as client
from . import remote as remote
from .cursor import Cursor
from .files import DefinedFile, Index, KeyFile, RecordFile, TextIndex, VectorIndex
from .snapshot import Snapshot
from .starting import open
from .store import Store
from .transaction import Transaction
from .watch import Watch

__all__ = [
    "Cursor",
    "DefinedFile",
    "Index",
    "KeyFile",
    "RecordFile",
    "Snapshot",
    "Store",
    "TextIndex",
    "Transaction",
    "VectorIndex",
    "Watch",
    "open",
]
