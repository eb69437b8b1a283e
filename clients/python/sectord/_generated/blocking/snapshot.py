# Generated from sectord/aio/snapshot.py by `npm run generate`. Do not edit.
"""All files as of one commit."""

from .client import Client
from .remote import Closing, RawCalls
from .store_reads import StoreReads


class Snapshot(StoreReads, RawCalls, Closing):
    """Read its files with `file.at(snapshot)`."""

    def __init__(self, client: Client, handle: int) -> None:
        super().__init__(client, snapshot=handle)
        self.handle = handle

    def close(self) -> None:
        """Ends the snapshot and its cursors, and frees the space it held back."""
        self._client.close_handle("snapshot/close", {"snapshot": self.handle})
