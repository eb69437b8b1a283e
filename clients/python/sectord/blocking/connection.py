"""The pipes to one daemon, for any number of threads.

There is no reading thread to hop through: one of the threads that wait takes the turn to read, for all of them.
"""

import os
import selectors
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from io import FileIO
from queue import Empty, SimpleQueue
from threading import TIMEOUT_MAX, Lock, RLock, Thread, get_ident
from typing import cast

from .._call import Signal
from .._exchange import Exchange
from .._launch import EXIT_WAIT_SECONDS, Launch
from ..errors import InvalidRequest

_READ_BYTES = 64 * 1024
# The daemon takes far more than this while its answers go unread, but not without end.
_UNATTENDED_BYTES = 1024 * 1024
_LONGEST_SLEEP_SECONDS = min(TIMEOUT_MAX, 86_400)
# Windows cannot wait on a pipe with a timeout, so there a thread does all the reading.
CAN_POLL_PIPES = sys.platform != "win32"


class Connection:
    def __init__(self, launch: Launch, process: subprocess.Popen[bytes]) -> None:
        self.exchange = Exchange()
        self.process_id = process.pid
        self.launch = launch
        self._process = process
        self._input = cast(FileIO, process.stdin)
        self._output = cast(FileIO, process.stdout)
        self._parent_id = os.getpid()
        self._write_lock = Lock()
        self._stop_lock = RLock()
        self._writers: set[int] = set()
        # Not a lock: after a KeyboardInterrupt, a thread must be able to tell whether it has the turn.
        self._turn: dict[str, int] = {}
        self._sleepers: dict[int, SimpleQueue[None]] = {}
        self._has_stopped = False

    @classmethod
    def start(cls, prepare: Callable[[], Launch]) -> "Connection":
        launch = prepare()
        with launch.starting() as options:
            connection = cls(launch, subprocess.Popen(launch.command, **options))
        if not CAN_POLL_PIPES:
            connection._read_in_background(lambda: False)
        return connection

    def check_caller(self) -> None:
        if os.getpid() != self._parent_id:
            raise InvalidRequest("This store was opened before a fork. Open it again in the child process.")
        if self._is_in_call(get_ident()):
            raise InvalidRequest("A signal handler cannot use the store during a call. Let it raise, or set a flag.")

    def flush(self) -> None:
        me = get_ident()
        if not self.exchange.outgoing or self._is_in_call(me) or os.getpid() != self._parent_id:
            return
        try:
            self._writers.add(me)
            with self._write_lock:
                self._write_all()
            self._writers.discard(me)
        except BaseException:
            self._writers.discard(me)
            raise

    def wait(self, signal: Signal, is_ready: Callable[[], bool], timeout: float | None = None) -> bool:
        """Tells whether it became ready. It also returns when the daemon has ended."""
        if is_ready():
            return True
        me = get_ident()
        # Not `finally`: an interrupt may strike in the first `_leave` too.
        try:
            self._wait(me, signal, is_ready, None if timeout is None else time.monotonic() + timeout)
            self._leave(me, signal)
        except BaseException:
            self._leave(me, signal)
            raise
        return is_ready()

    def close(self) -> None:
        """Returns when the daemon has left, which it was told to."""
        self.flush()
        self.wait(Signal(), lambda: self._has_stopped)

    def abort(self) -> None:
        """Ends the daemon now. It still closes the store in good order."""
        if os.getpid() == self._parent_id and not self._has_stopped:
            # On Windows this would be a kill. There `_stop` ends the daemon, by closing its input.
            if sys.platform != "win32":
                self._process.terminate()
            self._stop()

    def _is_in_call(self, me: int) -> bool:
        return me in self._writers or me in self._sleepers or self._turn.get("reader") == me

    def _write_all(self) -> None:
        outgoing, pending = self.exchange.outgoing, self.exchange.pending
        total_bytes = 0
        is_attended = False
        try:
            while outgoing:
                line, written = outgoing[0]
                total_bytes += len(line)
                if total_bytes > _UNATTENDED_BYTES and len(pending) > 1 and not is_attended:
                    is_attended = True
                    self._read_in_background(lambda: not pending)
                while (offset := sum(written)) < len(line):
                    # One step in C, so that no interrupt comes between the write and the record of it.
                    written.extend(map(self._input.write, (memoryview(line)[offset:],)))
                outgoing.popleft()
        except (OSError, ValueError) as error:
            # A signal handler may have raised this, and Windows has another errno for a broken pipe.
            if not (isinstance(error, BrokenPipeError) or self._input.closed or self._process.poll() is not None):
                raise
            # The daemon has gone. Reading finds out why.
            outgoing.clear()

    def _read_in_background(self, is_done: Callable[[], bool]) -> None:
        Thread(target=self.wait, args=(Signal(), is_done), name="sectord reader", daemon=True).start()

    def _wait(self, me: int, signal: Signal, is_ready: Callable[[], bool], deadline: float | None) -> None:
        while not is_ready() and not self._has_stopped:
            seconds = None if deadline is None else min(max(0, deadline - time.monotonic()), _LONGEST_SLEEP_SECONDS)
            may_read = CAN_POLL_PIPES or seconds is None
            if may_read and self._turn.setdefault("reader", me) == me:
                # The last reader may have brought the answer since the look above.
                if not is_ready() and not self._read(seconds) and seconds == 0:
                    return
            elif me not in self._sleepers:
                self._sleepers[me] = SimpleQueue()
                signal.listeners[me] = partial(self._sleepers[me].put, None)
            elif seconds == 0:
                return
            else:
                with suppress(Empty):
                    self._sleepers[me].get(timeout=seconds)

    def _leave(self, me: int, signal: Signal) -> None:
        if self._turn.get("reader") == me:
            del self._turn["reader"]
        if self._sleepers:
            signal.listeners.pop(me, None)
            self._sleepers.pop(me, None)
            if not self._turn:
                for sleeper in list(self._sleepers.values()):
                    sleeper.put(None)

    def _read(self, seconds: float | None) -> bool:
        """Tells whether anything came."""
        exchange = self.exchange
        # An interrupted reader may have left lines behind.
        if not exchange.deliver() and exchange.end_report is None:
            try:
                if seconds is not None and not self._poll(seconds):
                    return False
                # One step in C, so that no interrupt comes between the read and the keeping of it.
                exchange.incoming.extend(map(self._output.read, (_READ_BYTES,)))
            except ValueError:
                if not self._output.closed:
                    raise
            if self._output.closed or not exchange.incoming[-1]:
                self._stop()
            exchange.deliver()
        if exchange.end_report is not None:
            self.abort()
        return True

    def _poll(self, seconds: float) -> bool:
        with selectors.DefaultSelector() as selector:
            selector.register(self._output, selectors.EVENT_READ)
            return bool(selector.select(seconds))

    def _stop(self) -> None:
        with self._stop_lock:
            self._input.close()
            try:
                self._process.wait(EXIT_WAIT_SECONDS)
            except subprocess.TimeoutExpired:
                self._process.kill()
            self.exchange.end(self.launch.end_report(self._process.wait()))
            self._output.close()
            self._has_stopped = True
