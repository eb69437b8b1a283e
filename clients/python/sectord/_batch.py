"""Gathers calls into one atomic request."""

from collections.abc import Callable, Mapping
from typing import Any, overload

from ._call import Ticket
from ._codecs import PLAIN
from ._file_kinds import AnyDefinedFile, AnyIndex, AnyKeyFile, AnyRecordFile, AnyTextIndex, AnyVectorIndex, File
from ._generated.batch_methods import (
    DefinedFileInBatch,
    IndexInBatch,
    KeyFileInBatch,
    RecordFileInBatch,
    TextIndexInBatch,
    VectorIndexInBatch,
)
from ._parameters import raw_params
from ._queued import Queued, Queuing
from ._refusals import invalid_parameter
from .errors import InvalidRequest

_QUEUING = {
    AnyKeyFile: KeyFileInBatch,
    AnyDefinedFile: DefinedFileInBatch,
    AnyRecordFile: RecordFileInBatch,
    AnyIndex: IndexInBatch,
    AnyTextIndex: TextIndexInBatch,
    AnyVectorIndex: VectorIndexInBatch,
}


class Batch:
    """Its calls leave together when the `with` block ends, and take effect all or not at all."""

    def __init__(self, client: object, current_ticket: Callable[[], Ticket | None]) -> None:
        self._client = client
        self._current_ticket = current_ticket
        self._ticket = current_ticket()
        self._calls: list[Queued[Any]] = []
        self._has_ended = False

    @overload
    def on(self, file: AnyKeyFile) -> KeyFileInBatch: ...
    @overload
    def on(self, file: AnyDefinedFile) -> DefinedFileInBatch: ...
    @overload
    def on(self, file: AnyRecordFile) -> RecordFileInBatch: ...
    @overload
    def on(self, file: AnyIndex) -> IndexInBatch: ...
    @overload
    def on(self, file: AnyTextIndex) -> TextIndexInBatch: ...
    @overload
    def on(self, file: AnyVectorIndex) -> VectorIndexInBatch: ...
    def on(self, file: File) -> Queuing:
        """The file, with methods that queue their call in this batch."""
        for kind, queuing in _QUEUING.items():
            if isinstance(file, kind) and file._client is self._client and file._snapshot is None:
                return queuing(self._add, file)
        raise invalid_parameter("file", "must be a file of this store, and not one as of a snapshot")

    def call(self, method: str, params: Mapping[str, Any] | None = None) -> Queued[Any]:
        """Queues any data call, with values as on the wire."""
        queued: Queued[Any] = Queued(method, raw_params(method, params), None, PLAIN)
        self._add(queued)
        return queued

    def _add(self, queued: Queued[Any]) -> None:
        if self._has_ended:
            raise InvalidRequest("The batch has ended. Make its calls inside the block.")
        if self._current_ticket() not in (None, self._ticket):
            raise InvalidRequest(
                "The batch began outside this transaction, so its calls would commit even after a rollback. "
                "Begin the batch inside the transaction."
            )
        self._calls.append(queued)
