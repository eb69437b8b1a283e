"""The bases of the objects that call the daemon."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from .._codecs import PLAIN, Codec
from .._generated.tables import SNAPSHOT_METHODS
from .._parameters import raw_params
from ..errors import ReadOnly
from .client import Client, ProgressListener
from .waiting import Answer

T = TypeVar("T")
C = TypeVar("C", bound="Closing")


class Remote:
    def __init__(
        self,
        client: Client,
        subject: dict[str, Any] | None = None,
        codec: Codec = PLAIN,
        snapshot: int | None = None,
    ) -> None:
        """`subject` holds the parameters that every call of this object has."""
        self._client = client
        self._subject = subject or {}
        self._codec = codec
        self._snapshot = snapshot

    def _call(
        self,
        method: str,
        params: dict[str, Any],
        decode: Callable[[Any], T] | None = None,
        progress: ProgressListener | None = None,
    ) -> Answer[T]:
        params = {**self._subject, **params}
        holds_binary = self._codec.holds_binary
        if self._snapshot is None:
            return self._client.call(method, params, decode, progress, holds_binary=holds_binary)
        if method in SNAPSHOT_METHODS:
            params["snapshot"] = self._snapshot
        elif not method.startswith("cursor/"):
            raise ReadOnly(f"{method} cannot run on a snapshot, which only reads. Use the store.")
        # A snapshot's reads cannot see an open transaction, so they need not wait for it.
        return self._client.call(method, params, decode, progress, may_pass=True, holds_binary=holds_binary)


class RawCalls(Remote):
    def call(
        self,
        method: str,
        params: Mapping[str, Any] | None = None,
        *,
        progress: ProgressListener | None = None,
    ) -> Answer[Any]:
        """Any method of the protocol, with names and values as on the wire."""
        return self._call(method, raw_params(method, params), None, progress)


class Closing(ABC):
    """Closes at the end of a `with` block."""

    @abstractmethod
    async def close(self) -> None: ...

    async def __aenter__(self: C) -> C:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()
