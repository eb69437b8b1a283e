"""How many items a loop fetches next."""

import math

from ._refusals import invalid_parameter


def check_page_size(page_size: int | None) -> None:
    if page_size is not None and (type(page_size) is not int or page_size < 1):
        raise invalid_parameter("page_size", "must be a positive integer")


class PageSize:
    """Few for a quick start, then many, but no more than fit one answer."""

    def __init__(self, page_size: int | None, first: int, largest: int) -> None:
        check_page_size(page_size)
        self.count = page_size or first
        self._largest = page_size or largest
        self._growth = 4.0

    def grow(self) -> None:
        self.count = min(math.ceil(self.count * self._growth), self._largest)

    def shrink(self) -> bool:
        """After a page overflowed an answer. Tells whether there is a smaller one to try."""
        if self.count == 1:
            return False
        self.count = math.ceil(self.count / 4)
        # An overflow is costly, so the next one should be far off.
        self._growth = 1.25
        return True
