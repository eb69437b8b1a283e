# Generated from sectord/aio/store.py by `npm run generate`. Do not edit.
"""An open store."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

from ..._batch import Batch
from ..._call import Call
from ..._failures import DaemonEnded, StoreClosed
from ..._parameters import as_list
from ..._queued import seal, settle
from ...blocking.waiting import current_caller, opening
from ...errors import InvalidRequest
from .client import Client
from .files import Index, KeyFile, RecordFile, TextIndex, VectorIndex
from .remote import Closing, RawCalls
from .snapshot import Snapshot
from .store_methods import StoreMethods
from .store_reads import StoreReads
from .transaction import Transaction, run_transaction
from .watch import Watch


class Store(StoreMethods, StoreReads, RawCalls, Closing):
    """An open store, with a daemon of its own."""

    def __init__(self, client: Client, directory: str) -> None:
        super().__init__(client)
        self.directory = directory
        """The store's absolute path."""
        self.process_id = client.connection.process_id
        """The daemon that this client started."""

    def __repr__(self) -> str:
        return f"<sectord Store {self.directory!r}>"

    def open_key_file(self, file: str) -> KeyFile:
        return self._call("key/attach", {"file": file}, lambda info: KeyFile(self._client, info))

    def open_record_file(self, file: str, *, binary: bool = False) -> RecordFile:
        """With `binary`, JSON records may have `bytes` and `array("f")` inside."""
        return self._call("vfile/attach", {"file": file}, lambda info: RecordFile(self._client, info, binary))

    def open_index(self, file: str) -> Index:
        return self._call("index/info", {"file": file}, lambda info: Index(self._client, info))

    def open_text_index(self, file: str, *, binary: bool = False) -> TextIndex:
        return self._call("text/info", {"file": file}, lambda info: TextIndex(self._client, info, binary))

    def open_vector_index(self, file: str, *, binary: bool = False) -> VectorIndex:
        return self._call("vector/info", {"file": file}, lambda info: VectorIndex(self._client, info, binary))

    def transaction(self) -> AbstractContextManager[Transaction]:
        """Commits this thread's or task's calls when the block ends, and rolls them back if it raises."""
        return run_transaction(self._client)

    @contextmanager
    def batch(self) -> Iterator[Batch]:
        """Sends the calls queued in the block as one atomic request when it ends, and none if it raises."""
        client, caller = self._client, current_caller()
        if caller in client.batching:
            raise InvalidRequest("Batches do not nest. Make the calls in the outer one.")
        batch = Batch(client, client.current_ticket)
        try:
            client.batching.add(caller)
            yield batch
        finally:
            client.batching.discard(caller)
            batch._has_ended = True
        settle(batch._calls, client.run(Call("store/batch", seal(batch._calls), batch._ticket)))

    def snapshot(self) -> Snapshot:
        """Keeps all files readable as of the last commit."""
        return opening(self._call("snapshot/open", {}, lambda handle: Snapshot(self._client, handle)))

    def watch(self, files: Iterable[str] = ()) -> Watch:
        """Follows anyone's commits to these files, which need not exist yet. No files means all."""
        params = {"files": as_list(files, "files")}
        return opening(self._call("store/watch", params, lambda handle: Watch(self._client, handle)))

    def close(self) -> None:
        """Lets the calls and transactions already started finish, and returns when the daemon has left."""
        client = self._client
        client.connection.check_caller()
        shutdown = client.prepare("shutdown", {})
        if shutdown.ticket:
            raise InvalidRequest("The store cannot close inside a transaction. Leave the block first.")
        shutdown.is_last = True
        try:
            # Each of these says that it has shut down already.
            with suppress(DaemonEnded, InvalidRequest, StoreClosed):
                client.run(shutdown)
            if shutdown.is_over:
                client.exchange.notify("exit")
        except BaseException as error:
            client.connection.abort()
            if isinstance(error, Exception):
                client.connection.close()
            raise
        client.connection.close()
