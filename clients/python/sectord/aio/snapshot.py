"""All files as of one commit."""

from .._generated.aio.store_reads import StoreReads
from .client import Client
from .remote import Closing, RawCalls


class Snapshot(StoreReads, RawCalls, Closing):
    """Read its files with `file.at(snapshot)`."""

    def __init__(self, client: Client, handle: int) -> None:
        super().__init__(client, snapshot=handle)
        self.handle = handle

    async def close(self) -> None:
        """Ends the snapshot and its cursors, and frees the space it held back."""
        await self._client.close_handle("snapshot/close", {"snapshot": self.handle})
