"""A client of the sectord storage daemon, which it starts by itself. `sectord.aio` is the same for asyncio."""

from ._batch import Batch
from ._failures import DaemonEnded, DaemonNotFound, ProtocolError, SectordError, StoreClosed
from ._generated import exports as _exports
from ._generated.exports import *  # noqa: F403
from ._queued import Queued
from .blocking import (
    Cursor,
    DefinedFile,
    Index,
    KeyFile,
    RecordFile,
    Snapshot,
    Store,
    TextIndex,
    Transaction,
    VectorIndex,
    Watch,
    open,
)

__all__ = [
    "Batch",
    "Cursor",
    "DaemonEnded",
    "DaemonNotFound",
    "DefinedFile",
    "Index",
    "KeyFile",
    "ProtocolError",
    "Queued",
    "RecordFile",
    "SectordError",
    "Snapshot",
    "Store",
    "StoreClosed",
    "TextIndex",
    "Transaction",
    "VectorIndex",
    "Watch",
    "open",
]
__all__ += _exports.__all__
