"""The pipes to one daemon, on an event loop."""

import asyncio
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import cast

from .._call import Signal
from .._exchange import Exchange
from .._launch import EXIT_WAIT_SECONDS, Launch
from ..errors import InvalidRequest


class Connection(asyncio.SubprocessProtocol):
    process_id: int
    _process: asyncio.SubprocessTransport
    _input: asyncio.WriteTransport

    def __init__(self, launch: Launch) -> None:
        self.exchange = Exchange()
        self.launch = launch
        self._loop = asyncio.get_running_loop()
        self._parent_id = os.getpid()
        self._is_write_scheduled = False
        self._has_stopped = False
        self._stopping = Signal()

    @classmethod
    async def start(cls, prepare: Callable[[], Launch]) -> "Connection":
        launch = await asyncio.to_thread(prepare)
        connection = cls(launch)
        with launch.starting() as options:
            await connection._loop.subprocess_exec(lambda: connection, *launch.command, **options)
        return connection

    def check_caller(self) -> None:
        if asyncio.get_running_loop() is not self._loop:
            raise InvalidRequest("This store was opened on another event loop. Open it again on this one.")

    def flush(self) -> None:
        """A lone call leaves at once. A burst leaves in one write."""
        if len(self.exchange.pending) <= 1:
            self._write()
        elif not self._is_write_scheduled and not self._loop.is_closed():
            self._is_write_scheduled = True
            self._loop.call_soon(self._write)

    async def wait(self, signal: Signal, is_ready: Callable[[], bool], timeout: float | None = None) -> bool:
        """Tells whether it became ready. It also returns when the daemon has ended."""
        deadline = None if timeout is None else self._loop.time() + timeout
        while not is_ready() and not self._has_stopped:
            await self._sleep(signal, deadline)
            if deadline is not None and self._loop.time() >= deadline:
                break
        return is_ready()

    async def close(self) -> None:
        """Returns when the daemon has left, which it was told to."""
        self._write()
        await self.wait(self._stopping, lambda: self._has_stopped)

    def abort(self) -> None:
        """Tells the daemon to end now. It still closes the store in good order."""
        if os.getpid() != self._parent_id or self._has_stopped:
            return
        if sys.platform == "win32" and not self._loop.is_closed():
            # There terminate() is a kill, so it is only for a daemon that outlasts the end of its input.
            self._loop.call_soon_threadsafe(self._input.close)
            self._loop.call_soon_threadsafe(self._loop.call_later, EXIT_WAIT_SECONDS, self._terminate)
        else:
            self._terminate()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._process = cast(asyncio.SubprocessTransport, transport)
        self._input = cast(asyncio.WriteTransport, self._process.get_pipe_transport(0))
        self.process_id = self._process.get_pid()

    def pipe_data_received(self, _fd: int, data: bytes | str) -> None:
        self.exchange.incoming.append(cast(bytes, data))
        self.exchange.deliver()
        if self.exchange.end_report is not None:
            self.abort()
        elif self.exchange.outgoing:
            self._write()

    def connection_lost(self, _error: Exception | None) -> None:
        """Unlike `process_exited`, this comes after the last output."""
        self._process.close()
        self.exchange.end(self.launch.end_report(self._process.get_returncode()))
        self._has_stopped = True
        self._stopping.notify()

    def _terminate(self) -> None:
        if not self._has_stopped:
            with suppress(ProcessLookupError):
                self._process.terminate()

    def _write(self) -> None:
        self._is_write_scheduled = False
        data = b"".join([line for line, _ in self.exchange.outgoing])
        self.exchange.outgoing.clear()
        if data and not self._input.is_closing() and not self._loop.is_closed():
            self._input.write(data)

    async def _sleep(self, signal: Signal, deadline: float | None) -> None:
        woken: asyncio.Future[None] = self._loop.create_future()

        def wake() -> None:
            if not woken.done():
                woken.set_result(None)

        signal.listeners[woken] = wake
        timer = None
        if deadline is not None:
            timer = self._loop.call_at(deadline, wake)
            # A held call is not pending, so nothing else would tell it of the daemon's end.
            self._stopping.listeners[woken] = wake
        try:
            await woken
        finally:
            del signal.listeners[woken]
            if timer:
                timer.cancel()
                del self._stopping.listeners[woken]
