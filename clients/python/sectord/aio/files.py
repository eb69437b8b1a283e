"""An object for each kind of file."""

import math
from collections.abc import AsyncIterator, Iterable, Iterator, Mapping
from copy import copy
from typing import Any, TypeVar, overload

from .._codecs import codec_of
from .._defined_indexes import DefinedIndexes
from .._file_kinds import AnyDefinedFile, AnyIndex, AnyKeyFile, AnyRecordFile, AnyTextIndex, AnyVectorIndex
from .._generated.aio.file_methods import (
    DefinedFileMethods,
    IndexMethods,
    KeyFileMethods,
    RecordFileMethods,
    TextIndexMethods,
    VectorIndexMethods,
)
from .._parameters import as_optional_list, check_page_size, given
from .._queries import encode_after, encode_limit, encode_named, encode_order, encode_settings, encode_where
from .._refusals import invalid_parameter
from .._rows import decode_entries
from ..types import CompoundGroup, Group, IndexValue, OrderBy, RecordEntry, Where
from .client import Client
from .cursor import Cursor
from .remote import Remote
from .snapshot import Snapshot
from .waiting import Opening, flatten, opening

F = TypeVar("F", bound="_File")

_FIRST_PAGE_SIZE = 256
# An order that no index gives costs a scan for each page, so pages grow far.
_LARGEST_PAGE_SIZE = 16_384


class _File(Remote):
    def __init__(self, client: Client, info: dict[str, Any], binary: bool = False) -> None:
        super().__init__(client, {"file": info["file"]}, codec_of(info, binary))
        self.file: str = info["file"]

    def __repr__(self) -> str:
        return f"<sectord {type(self).__name__} {self.file!r}>"

    def at(self: F, snapshot: Snapshot) -> F:
        """This file as of a snapshot."""
        if not isinstance(snapshot, Snapshot) or snapshot._client is not self._client:
            raise invalid_parameter("snapshot", "must be a snapshot of the store that this file came from")
        view = copy(self)
        view._snapshot = snapshot.handle
        return view


class KeyFile(_File, KeyFileMethods, AnyKeyFile):
    """A sorted set of strings, each with a permanent id and a set of record ids."""

    async def __aiter__(self) -> AsyncIterator[str]:
        """The keys, in order."""
        key = ""
        while page := await self.scan({"gt": key}):
            for entry in page:
                key = entry.key
                yield key


class RecordFile(_File, RecordFileMethods, AnyRecordFile):
    """Records by id."""

    def entries(
        self,
        where: Where | None = None,
        *,
        order_by: OrderBy | None = None,
        select: Iterable[str] | None = None,
        after: tuple[int, Any] | None = None,
        offset: int | None = None,
        limit: float | None = None,
        reverse: bool | None = None,
        include: Mapping[str, Any] | None = None,
        per: Mapping[str, Any] | None = None,
        page_size: int | None = None,
    ) -> AsyncIterator[RecordEntry]:
        """As `query`, but a loop over all the results, which fetches a page at a time."""
        if limit is not None and limit != math.inf and (type(limit) is not int or limit < 0):
            raise invalid_parameter("limit", "must be an integer, 0 or more")
        check_page_size(page_size)
        query = given(
            where=encode_where(where),
            orderBy=encode_order(order_by),
            select=as_optional_list(select, "select"),
            after=encode_after(after, order_by),
            offset=offset,
            limit=encode_limit(limit),
            reverse=reverse,
            include=encode_named(include, "include"),
            per=encode_settings(per, "per"),
        )
        return flatten(self._pages(query, page_size))

    def __aiter__(self) -> AsyncIterator[RecordEntry]:
        return self.entries()

    @overload
    def groups(
        self,
        by: str,
        where: Where | None = None,
        *,
        reverse: bool | None = None,
        totals: Mapping[str, Any] | None = None,
        order_by: str | None = None,
    ) -> AsyncIterator[Group]: ...
    @overload
    def groups(
        self,
        by: list[str] | tuple[str, ...] | None = None,
        where: Where | None = None,
        *,
        reverse: bool | None = None,
        totals: Mapping[str, Any] | None = None,
        order_by: str | None = None,
    ) -> AsyncIterator[CompoundGroup]: ...
    def groups(self, by: Any = None, where: Where | None = None, **options: Any) -> AsyncIterator[Any]:
        """As `group`, but a loop over all the groups. They come in one answer, so the counts are of one commit."""
        return flatten(self._only_page(by, where, options))

    async def _only_page(self, by: Any, where: Where | None, options: dict[str, Any]) -> AsyncIterator[list[Any]]:
        yield await self.group(by, where, limit=math.inf, **options)

    async def _pages(self, query: dict[str, Any], page_size: int | None) -> AsyncIterator[list[RecordEntry]]:
        """The daemon ends each page, and says how to ask for the next."""
        place = {"pageLimit": page_size or _FIRST_PAGE_SIZE}
        while place:
            place["pageLimit"] = min(place["pageLimit"], page_size or _LARGEST_PAGE_SIZE)
            page: Any = await self._call("vfile/query", {**query, **place})
            place = page["next"]
            yield decode_entries(page["items"], self._codec)


class DefinedFile(RecordFile, DefinedFileMethods, AnyDefinedFile):
    """A record file from `define` or `file`, which can also search its text and vector indexes."""

    def __init__(self, client: Client, definition: dict[str, Any]) -> None:
        super().__init__(client, definition, binary=True)
        self._indexes = DefinedIndexes(definition)
        self.indexes: list[str] = definition["indexes"]
        """The names of the indexes that the declaration asked for."""
        self.previous_version: int | None = definition["previousVersion"]
        """The version before this `define`: None for a new file, and 0 for one that was never defined."""
        self.model: str | None = definition.get("model")
        """The name that was declared for what made its vectors."""


class Index(_File, IndexMethods, AnyIndex):
    """A sorted set of (value, `lr`) pairs."""

    def open_cursor(self) -> Opening[Cursor]:
        """A cursor, which stands nowhere until it is moved."""
        return opening(self._call("cursor/open", {}, lambda handle: Cursor(self, handle)))

    def entries(
        self,
        start: IndexValue | None = None,
        *,
        reverse: bool = False,
        page_size: int | None = None,
    ) -> AsyncIterator[tuple[int, Any]]:
        """`(lr, value)` in order, from the value `start` on if given, through a cursor that closes with the loop."""
        check_page_size(page_size)
        return flatten(self._zipped_pages(start, reverse, page_size))

    def __aiter__(self) -> AsyncIterator[tuple[int, Any]]:
        return self.entries()

    async def _zipped_pages(
        self,
        start: IndexValue | None,
        reverse: bool,
        page_size: int | None,
    ) -> AsyncIterator[Iterator[tuple[int, Any]]]:
        cursor = await self.open_cursor()
        try:
            if start is not None:
                await (cursor.seek_le(start) if reverse else cursor.seek_ge(start))
            async for lrs, values in cursor.pages(reverse=reverse, page_size=page_size):
                yield zip(lrs, values, strict=True)
        finally:
            # The garbage collector may run this in the middle of another call, so it only leaves a note.
            self._client.exchange.notify("cursor/close", cursor=cursor.handle)


class TextIndex(_File, TextIndexMethods, AnyTextIndex):
    """The words of a JSON record file."""


class VectorIndex(_File, VectorIndexMethods, AnyVectorIndex):
    """The vectors of a JSON record file."""
