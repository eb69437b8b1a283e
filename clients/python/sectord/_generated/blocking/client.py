# Generated from sectord/aio/client.py by `npm run generate`. Do not edit.
"""What all the objects of one open store share: the way to the daemon, and who is in which block."""

import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from ..._call import Call, Ticket
from ..._failures import DaemonEnded, StoreClosed
from ..._gate import Gate
from ...blocking.connection import Connection
from ...blocking.waiting import current_caller
from ...errors import Busy, InvalidRequest, RequestCancelled, UnknownHandle
from ...types import Progress
from ..tables import WRITING_METHODS

T = TypeVar("T")
ProgressListener = Callable[[Progress], object]
UpgradeListener = Callable[[float], object]


class Client:
    def __init__(self, connection: Connection, busy_timeout: float, on_upgrade: UpgradeListener | None = None) -> None:
        self.connection = connection
        self.exchange = connection.exchange
        self.gate = Gate(self.exchange)
        self.tickets: dict[object, Ticket] = {}
        """The transaction of each thread or task that is in one."""
        self.batching: set[object] = set()
        """The threads or tasks that are in a batch's block."""
        self._busy_timeout = busy_timeout
        self._on_upgrade = on_upgrade
        # At exit the pipes close anyway, and the program's own exit handlers may still want the store.
        weakref.finalize(self, connection.abort).atexit = False

    def current_ticket(self) -> Ticket | None:
        return self.tickets.get(current_caller()) if self.tickets else None

    def prepare(
        self, method: str, params: dict[str, Any] | bytes, *, reports_progress: bool = False, holds_binary: bool = False
    ) -> Call:
        """Makes a call in the name of the current thread or task."""
        if self.batching and method in WRITING_METHODS and current_caller() in self.batching:
            raise InvalidRequest(f"{method} in a batch's block would not be part of the batch. Use batch.on(file).")
        ticket = self.current_ticket()
        if ticket and method.startswith("transaction/"):
            raise InvalidRequest("Transactions do not nest. Leave the block to commit, or raise to roll back.")
        return Call(method, params, ticket, reports_progress=reports_progress, holds_binary=holds_binary)

    def call(
        self,
        method: str,
        params: dict[str, Any] | bytes,
        decode: Callable[[Any], T] | None = None,
        progress: ProgressListener | None = None,
        *,
        may_pass: bool = False,
        holds_binary: bool = False,
    ) -> T:
        call = self.prepare(method, params, reports_progress=progress is not None, holds_binary=holds_binary)
        return self.run(call, decode, progress, may_pass=may_pass)

    def run(
        self,
        call: Call,
        decode: Callable[[Any], T] | None = None,
        progress: ProgressListener | None = None,
        *,
        may_pass: bool = False,
    ) -> T:
        self.connection.check_caller()
        try:
            self.gate.send(call, may_pass=may_pass)
            self.connection.flush()
            wire = self.finish(call, progress)
        except BaseException:
            self.abandon(call)
            raise
        result: T = decode(wire) if decode else wire
        return result

    def start(self, call: Call, *, may_pass: bool = False) -> None:
        self.connection.check_caller()
        self.gate.send(call, may_pass=may_pass)
        self.connection.flush()

    def finish(self, call: Call, progress: ProgressListener | None = None) -> Any:
        self.wait_until_over(call, progress)
        return call.outcome()

    def wait_until_over(self, call: Call, progress: ProgressListener | None = None) -> None:
        if call.is_held:
            self._wait_at_gate(call)
        while True:
            self.connection.wait(call, call.has_news)
            is_over = call.is_over
            while self._on_upgrade and call.upgrade_fractions:
                self._on_upgrade(call.upgrade_fractions.popleft())
            while progress and call.reports:
                progress(Progress.from_wire(call.reports.popleft()))
            if is_over:
                return

    def abandon(self, call: Call) -> None:
        """Stops a call that nobody waits for any more, and closes the handle that it may answer."""
        if call.failure or self.gate.withdraw(call, RequestCancelled("The call was cancelled before it was sent.")):
            return
        self.exchange.abandon(call)
        self.connection.flush()

    def close_handle(self, method: str, params: dict[str, Any]) -> None:
        """A handle is no part of any transaction, and one that has ended by other means is no failure."""
        with suppress(UnknownHandle, StoreClosed, DaemonEnded):
            self.start(call := Call(method, params), may_pass=True)
            self.finish(call)

    def _wait_at_gate(self, call: Call) -> None:
        answer_count = self.exchange.answer_count
        while not self.connection.wait(call, lambda: not call.is_held, self._busy_timeout):
            if self.exchange.end_report is not None:
                self.gate.withdraw(call, DaemonEnded(self.exchange.end_report))
            elif answer_count == self.exchange.answer_count and not self.exchange.pending and not call.is_last:
                # A transaction that does nothing may be waiting for this very call. But `close` must let it finish.
                message = (
                    f"{call.method} waited for a transaction of this client that made no call for "
                    f"{self._busy_timeout} s. If the transaction waits for this thread or task, use its joined()."
                )
                self.gate.withdraw(call, Busy(message))
            answer_count = self.exchange.answer_count
        self.connection.flush()
