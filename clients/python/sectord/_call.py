"""One request, from its bytes to its answer."""

from collections import deque
from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

from ._binary import decode_binary
from ._exact_json import parse, serialize
from ._failures import SectordError
from ._generated.tables import MAX_MESSAGE_BYTES
from .errors import LimitExceeded

Message = tuple[bytes, list[int]]
"""A line, and the sizes of the parts of it that have been written."""

_ids = count(1)


class Signal:
    """Something to wait for. Whoever changes it calls `notify`."""

    def __init__(self) -> None:
        self.listeners: dict[object, Callable[[], object]] = {}

    def notify(self) -> None:
        if self.listeners:
            for listener in list(self.listeners.values()):
                listener()


class Unparsed(NamedTuple):
    json: bytes


class Ticket:
    """Marks the calls of one transaction."""

    has_ended = False


class Call(Signal):
    """Its parameters are serialized at once, so the caller may change them while it waits."""

    is_over = False
    is_held = False
    is_abandoned = False
    is_last = False
    answer_may_hold_binary = False
    result: Any = None
    failure: SectordError | None = None
    reports: deque[Any] | None = None
    upgrade_fractions: deque[float] | None = None

    def __init__(
        self,
        method: str,
        params: dict[str, Any] | bytes,
        ticket: Ticket | None = None,
        *,
        reports_progress: bool = False,
        holds_binary: bool = False,
    ) -> None:
        super().__init__()
        self.id = next(_ids)
        self.method = method
        self.ticket = ticket
        self._holds_binary = holds_binary
        if isinstance(params, dict):
            if reports_progress:
                self.reports = deque()
                params = {**params, "workDoneToken": self.id}
            params = serialize(params, holds_binary)
        line = b'{"jsonrpc":"2.0","id":%d,"method":"%b","params":%b}\n' % (self.id, method.encode(), params)
        if len(line) > MAX_MESSAGE_BYTES:
            message = f"The call is over the message limit of {MAX_MESSAGE_BYTES >> 20} MiB. Send it in parts."
            raise LimitExceeded(message, limit="message")
        self.message: Message = (line, [])

    def has_news(self) -> bool:
        return self.is_over or bool(self.reports or self.upgrade_fractions)

    def outcome(self) -> Any:
        """The result of a call that is over. Raises if it failed."""
        if self.failure:
            raise self.failure
        result = parse(self.result.json) if type(self.result) is Unparsed else self.result
        return decode_binary(result) if self._holds_binary and self.answer_may_hold_binary else result

    def settle(self, result: Any = None, failure: SectordError | None = None) -> None:
        if not self.is_over:
            self.result = result
            self.failure = failure
            self.is_over = True
        self.is_held = False
        self.notify()
