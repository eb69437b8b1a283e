# Generated from sectord/aio/watch.py by `npm run generate`. Do not edit.
"""News of commits."""

from collections.abc import Iterator

from ..._failures import DaemonEnded
from ..._refusals import invalid_parameter
from .client import Client
from .remote import Closing


class Watch(Closing):
    """Gathers the names of changed files from the moment it opens. Iterating ends when it or its store closes."""

    def __init__(self, client: Client, handle: int) -> None:
        self.handle = handle
        self._client = client
        self._changes = client.exchange.changes_of(handle)

    def wait(self, timeout: float | None = None) -> list[str]:
        """The files changed since the last look. `[]` if there are none in `timeout` seconds, or once closed."""
        if timeout is not None and not (isinstance(timeout, (int, float)) and timeout >= 0):
            raise invalid_parameter("timeout", "must be a number of seconds, 0 or more")
        client = self._client
        client.connection.check_caller()
        client.connection.wait(self._changes, self._changes.has_news, timeout)
        files = self._changes.take()
        report = client.exchange.end_report
        if not files and report and not client.gate.is_closed and self.handle in client.exchange.watches:
            raise DaemonEnded(report)
        return files

    def __iter__(self) -> Iterator[list[str]]:
        while (files := self.wait()) or not self._changes.has_ended:
            if files:
                yield files

    def close(self) -> None:
        self._changes.end()
        self._client.close_handle("store/unwatch", {"watch": self.handle})
        self._client.exchange.watches.pop(self.handle, None)
