"""JSON-RPC with one daemon, without the I/O.

A KeyboardInterrupt can strike between any two steps here, so each step is safe to do again.
"""

import re
from collections import deque
from typing import Any

from ._binary import may_hold_binary
from ._call import Call, Message, Unparsed
from ._changes import Changes
from ._exact_json import parse, serialize
from ._failures import DaemonEnded
from ._refusals import error_from_wire

UPGRADE_TOKEN = "upgrade"

# For each method that answers a handle: the method that ends it, and its parameter.
_CLOSERS = {
    "cursor/open": ("cursor/close", "cursor"),
    "snapshot/open": ("snapshot/close", "snapshot"),
    "store/watch": ("store/unwatch", "watch"),
}
_LONG_ANSWER_BYTES = 16 * 1024
_ANSWER_HEAD = re.compile(rb'\{"jsonrpc":"2\.0","id":(\d+),"result":')


def _messages_in(lines: bytes) -> Any:
    """A long result is left for its caller to parse, who may first give the daemon more to do."""
    if len(lines) > _LONG_ANSWER_BYTES and b"\n" not in lines and (head := _ANSWER_HEAD.match(lines)):
        return [{"id": int(head[1]), "result": Unparsed(lines[head.end() : -1])}]
    # One parse of many answers costs much less than a parse of each.
    return parse(b"[%b]" % lines.replace(b"\n", b","))


class Exchange:
    def __init__(self) -> None:
        self.outgoing: deque[Message] = deque()
        self.incoming: list[bytes] = []
        self.pending: dict[int, Call] = {}
        self.watches: dict[int, Changes] = {}
        self.answer_count = 0
        self.end_report: str | None = None
        """Why no more answers will come."""

    def send(self, call: Call) -> None:
        self.pending[call.id] = call
        # In this order, either `end` sees the call or the call sees the end.
        if self.end_report is None:
            self.outgoing.append(call.message)
        else:
            self.end(self.end_report)

    def notify(self, method: str, **params: Any) -> None:
        """Asks for no answer, and takes no lock, so it is fit for cleaning up from anywhere."""
        if self.end_report is None:
            line = b'{"jsonrpc":"2.0","method":"%b","params":%b}\n' % (method.encode(), serialize(params))
            self.outgoing.append((line, []))

    def abandon(self, call: Call) -> None:
        call.is_abandoned = True
        if call.is_over:
            self._close_handle_of(call)
        else:
            self.notify("$/cancelRequest", id=call.id)

    def changes_of(self, watch: int) -> Changes:
        """The first notification can come before the caller has seen the watch's handle."""
        changes = self.watches.setdefault(watch, Changes())
        if self.end_report is not None:
            changes.end()
        return changes

    def deliver(self) -> bool:
        """Hands out the whole lines in `incoming`, and tells whether there were any."""
        incoming = self.incoming
        if not incoming or b"\n" not in incoming[-1]:
            return False
        lines, _, rest = b"".join(incoming).rpartition(b"\n")
        try:
            has_binary = may_hold_binary(lines)
            for message in _messages_in(lines):
                self._receive(message, has_binary)
        except (ValueError, LookupError, TypeError):
            self.end(f"The sectord daemon was stopped, as it wrote: {lines[:200].decode(errors='replace')}")
        incoming[:] = [rest] if rest else []
        return True

    def end(self, report: str) -> None:
        self.end_report = self.end_report or report
        for call in list(self.pending.values()):
            call.settle(failure=DaemonEnded(self.end_report))
            self.pending.pop(call.id, None)
        for changes in list(self.watches.values()):
            changes.end()

    def _receive(self, message: Any, has_binary: bool) -> None:
        if "method" in message:
            self._receive_notification(message["method"], message["params"])
            return
        # Answers come in order, so one to a request that the daemon could not read belongs to the oldest.
        call = self.pending.get(message["id"] or next(iter(self.pending), 0))
        if call is None:
            return
        if "error" in message:
            call.settle(failure=error_from_wire(message["error"]))
        else:
            call.answer_may_hold_binary = has_binary
            call.settle(message["result"])
        if call.is_abandoned:
            self._close_handle_of(call)
        self.answer_count += 1
        self.pending.pop(call.id, None)

    def _receive_notification(self, method: str, params: Any) -> None:
        if method == "store/didChange":
            self.changes_of(params["watch"]).add(params["files"])
        elif method == "$/progress" and params["token"] == UPGRADE_TOKEN:
            self._receive_upgrade_report(params["value"])
        elif method == "$/progress":
            call = self.pending.get(params["token"])
            if call and call.reports is not None:
                call.reports.append(params["value"])
                call.notify()

    def _receive_upgrade_report(self, report: Any) -> None:
        """Answers come in order, so the oldest call is the write that waits for the upgrade. Its caller reports."""
        if call := next(iter(list(self.pending.values())), None):
            if call.upgrade_fractions is None:
                call.upgrade_fractions = deque()
            call.upgrade_fractions.append(1 if report["kind"] == "end" else report.get("percentage", 0) / 100)
            call.notify()

    def _close_handle_of(self, call: Call) -> None:
        if call.method in _CLOSERS and call.failure is None:
            method, parameter = _CLOSERS[call.method]
            self.notify(method, **{parameter: call.result})
