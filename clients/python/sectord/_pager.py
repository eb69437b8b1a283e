"""The pages of a loop over all of a query's results."""

import math
from typing import Any

from ._queries import encode_after
from ._refusals import invalid_parameter
from .types import RecordEntry

_FIRST_PAGE_SIZE = 256
# An order that no index gives costs a scan for each page, so pages grow fast and far.
_LARGEST_PAGE_SIZE = 16_384


def check_page_size(page_size: int | None) -> None:
    if page_size is not None and (type(page_size) is not int or page_size < 1):
        raise invalid_parameter("page_size", "must be a positive integer")


class Pager:
    """Each page starts behind the last entry of the one before, so writes between them shift nothing."""

    def __init__(self, query: dict[str, Any], limit: int | None, page_size: int | None) -> None:
        check_page_size(page_size)
        if limit is not None and (type(limit) is not int or limit < 0):
            raise invalid_parameter("limit", "must be an integer, 0 or more")
        self.has_ended = False
        self._query = query
        self._remaining = math.inf if limit is None else limit
        self._largest = page_size or _LARGEST_PAGE_SIZE
        self._size = int(min(page_size or _FIRST_PAGE_SIZE, self._remaining))
        self._growth = 4.0

    def next_query(self) -> dict[str, Any]:
        return {**self._query, "limit": self._size}

    def move_past(self, page: list[RecordEntry]) -> None:
        self._remaining -= len(page)
        self.has_ended = len(page) < self._size or self._remaining == 0
        if not self.has_ended:
            self._query = {**self._query, "offset": 0, "after": encode_after(page[-1], self._query.get("orderBy"))}
            self._size = int(min(math.ceil(self._size * self._growth), self._largest, self._remaining))

    def shrink(self) -> bool:
        """After a page was too large for one answer. Tells whether there is a smaller one to try."""
        if self._size <= 1:
            return False
        self._size = math.ceil(self._size / 4)
        self._growth = 1.25
        return True
