"""A place in an index, and the walks from it."""

from collections import deque
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from operator import length_hint
from typing import Any, TypeVar

from .._call import Call, Unparsed
from .._exact_json import MAX_SAFE_INTEGER
from .._failures import ProtocolError
from .._generated.aio.file_methods import CursorMethods, IndexMethods
from .._parameters import check_page_size
from ..types import IndexColumns, IndexValue
from .client import ProgressListener
from .remote import Closing
from .waiting import Answer, flatten

T = TypeVar("T")

_FIRST_PAGE_SIZE = 64
_LARGEST_PAGE_SIZE = 8192
_PLACING_METHODS = {"cursor/first", "cursor/last", "cursor/seek", "cursor/seekGe", "cursor/seekLe", "cursor/invalidate"}


@dataclass
class _ReadAhead:
    """How far the daemon's cursor is past the loop."""

    reverse: bool
    page: IndexColumns
    unread_lrs: Iterator[int]
    next_page: Call | None

    def skip_page(self) -> None:
        deque(self.unread_lrs, maxlen=0)


class Cursor(CursorMethods, Closing):
    """Keeps its place through every write. It is for one thread or task at a time."""

    def __init__(self, index: IndexMethods, handle: int) -> None:
        super().__init__(index._client, {"cursor": handle}, index._codec, index._snapshot)
        self.handle = handle
        self._was_placed = False
        self._ahead: _ReadAhead | None = None

    def entries(self, *, reverse: bool = False, page_size: int | None = None) -> AsyncIterator[tuple[int, Any]]:
        """`(lr, value)` from the current pair on. A cursor that was never placed starts at an end of the index.

        In the loop and after it, the cursor stands on the first pair that it has not given.
        """
        check_page_size(page_size)
        return flatten(self._zipped_pages(reverse, page_size))

    def __aiter__(self) -> AsyncIterator[tuple[int, Any]]:
        return self.entries()

    async def pages(self, *, reverse: bool = False, page_size: int | None = None) -> AsyncIterator[IndexColumns]:
        """As `entries`, a page at a time. By default pages grow from 64 to 8,192 pairs."""
        check_page_size(page_size)
        async for ahead in self._walk(reverse, page_size):
            ahead.skip_page()
            if ahead.page.lrs:
                yield ahead.page

    async def close(self) -> None:
        self._forget_read_ahead()
        await self._client.close_handle("cursor/close", self._subject)

    def _call(
        self,
        method: str,
        params: dict[str, Any],
        decode: Callable[[Any], T] | None = None,
        progress: ProgressListener | None = None,
    ) -> Answer[T]:
        if method in _PLACING_METHODS:
            self._was_placed = True
            self._forget_read_ahead()
        if self._ahead:
            return self._call_after_catching_up(method, params, decode)
        return super()._call(method, params, decode, progress)

    async def _call_after_catching_up(
        self,
        method: str,
        params: dict[str, Any],
        decode: Callable[[Any], T] | None,
    ) -> T:
        await self._catch_up()
        return await self._call(method, params, decode)

    async def _zipped_pages(self, reverse: bool, page_size: int | None) -> AsyncIterator[Iterator[tuple[int, Any]]]:
        async for ahead in self._walk(reverse, page_size):
            yield zip(ahead.unread_lrs, ahead.page.values, strict=False)

    async def _walk(self, reverse: bool, page_size: int | None) -> AsyncIterator[_ReadAhead]:
        if not self._was_placed:
            await (self.last() if reverse else self.first())
        while True:
            await self._catch_up()
            size = page_size or _FIRST_PAGE_SIZE
            ahead = self._ahead = _ReadAhead(reverse, IndexColumns([], []), iter(()), self._ask(size, reverse))
            # A call on the cursor in the loop's body ends this, and the walk goes on from where that left it.
            while self._ahead is ahead:
                if ahead.next_page is None:
                    self._ahead = None
                    return
                call = ahead.next_page
                await self._client.wait_until_over(call)
                # The daemon makes the next page while this one is parsed and looped over, so its size may be a guess.
                place = {"pageLimit": 4 * size} if isinstance(call.result, Unparsed) else call.outcome()["next"]
                size = min(place["pageLimit"], page_size or _LARGEST_PAGE_SIZE) if place else 0
                next_page = self._ask(size, reverse) if size else None
                page = await self._page_of(call)
                ahead = self._ahead = _ReadAhead(reverse, page, iter(page.lrs), next_page)
                yield ahead

    def _ask(self, size: int, reverse: bool) -> Call:
        params = {**self._subject, "count": MAX_SAFE_INTEGER, "reverse": reverse, "pageLimit": size}
        call = self._client.prepare("cursor/fetchColumns", params)
        self._client.start(call, may_pass=self._snapshot is not None)
        return call

    async def _page_of(self, call: Call) -> IndexColumns:
        return IndexColumns.from_wire((await self._client.finish(call))["items"], self._codec)

    def _forget_read_ahead(self) -> None:
        ahead, self._ahead = self._ahead, None
        if ahead:
            ahead.skip_page()
            if ahead.next_page:
                self._client.abandon(ahead.next_page)

    async def _catch_up(self) -> None:
        """Brings the daemon's cursor back to the first pair that the loop has not given."""
        ahead = self._ahead
        if ahead is None:
            return
        given = len(ahead.page.lrs) - length_hint(ahead.unread_lrs)
        lrs, values = ahead.page.lrs[given:], ahead.page.values[given:]
        if ahead.next_page:
            # A fetch that failed has not moved the cursor.
            with suppress(ProtocolError):
                page = await self._page_of(ahead.next_page)
                lrs, values = lrs + page.lrs, values + page.values
        self._forget_read_ahead()
        if lrs:
            await self._return_to(lrs[0], values[0], ahead.reverse)

    async def _return_to(self, lr: int, value: IndexValue, reverse: bool) -> None:
        reached = await self.seek_ge(value, lr=lr)
        if reverse and tuple(reached) != (lr, value):
            await (self.prev() if reached else self.last())
