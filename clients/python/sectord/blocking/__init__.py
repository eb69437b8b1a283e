"""Opens a store, and offers the objects that come from it.

Only the waiting is written here. The rest is generated from `sectord.aio`.
"""

import sys

from .._generated.blocking import client, cursor, files, remote, snapshot, starting, store, transaction, watch
from .._generated.blocking.cursor import Cursor
from .._generated.blocking.files import Index, KeyFile, RecordFile, TextIndex
from .._generated.blocking.snapshot import Snapshot
from .._generated.blocking.starting import open
from .._generated.blocking.store import Store
from .._generated.blocking.transaction import Transaction
from .._generated.blocking.watch import Watch

__all__ = ["Cursor", "Index", "KeyFile", "RecordFile", "Snapshot", "Store", "TextIndex", "Transaction", "Watch", "open"]

# `from sectord.blocking.store import Store` works, as it does under `sectord.aio`.
for _module in (client, cursor, files, remote, snapshot, starting, store, transaction, watch):
    sys.modules[_module.__name__.replace("._generated", "")] = _module
