"""The pages of a loop over all of a query's results."""

import math
from typing import Any

from ._page_size import PageSize
from ._queries import encode_after
from ._refusals import invalid_parameter
from .types import RecordEntry

_FIRST_PAGE_SIZE = 256
# An order that no index gives costs a scan for each page, so pages grow fast and far.
_LARGEST_PAGE_SIZE = 16_384


class Pager:
    """Each page starts behind the last entry of the one before, so writes between them shift nothing."""

    def __init__(self, query: dict[str, Any], limit: float | None, page_size: int | None) -> None:
        if limit is not None and limit != math.inf and (type(limit) is not int or limit < 0):
            raise invalid_parameter("limit", "must be an integer, 0 or more")
        self.size = PageSize(page_size, _FIRST_PAGE_SIZE, _LARGEST_PAGE_SIZE)
        self.has_ended = False
        self._query = query
        self._remaining = math.inf if limit is None else limit

    def next_query(self) -> dict[str, Any]:
        return {**self._query, "limit": min(self.size.count, self._remaining)}

    def move_past(self, page: list[RecordEntry]) -> None:
        self._remaining -= len(page)
        self.has_ended = len(page) < self.size.count or self._remaining == 0
        if not self.has_ended:
            self._query = {**self._query, "offset": 0, "after": encode_after(page[-1], self._query.get("orderBy"))}
            self.size.grow()
