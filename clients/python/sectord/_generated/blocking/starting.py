# Generated from sectord/aio/starting.py by `npm run generate`. Do not edit.
"""Starts a daemon on a store."""

import os
from collections.abc import Callable
from typing import Literal

from ..._exchange import UPGRADE_TOKEN
from ..._launch import TEMPORARY, Launch, PathName, check_positive, serve_flags
from ..._parameters import encode_path, given
from ..._refusals import invalid_parameter
from ...blocking.connection import Connection
from ...blocking.waiting import opening
from ...types import InitializeResult
from .client import Client, UpgradeListener
from .store import Store


def open(
    directory: PathName,
    *,
    cache_mb: float | None = None,
    snapshot_mb: float | None = None,
    durability: Literal["full", "relaxed"] | None = None,
    read_only: bool = False,
    lock_timeout: float | None = None,
    busy_timeout: float = 10,
    daemon_path: PathName | None = None,
    node_path: PathName | None = None,
    on_upgrade: UpgradeListener | None = None,
) -> Store:
    """Starts a daemon on the store in `directory`, which is created when missing. Many programs may open one store.

    `":memory:"` gives a new, temporary store, which is removed when it closes.

    Args:
        cache_mb: The sector cache's size in MiB. Default 64. It counts in the daemon that owns the store.
        snapshot_mb: How much space a snapshot may hold back before it expires, in MiB.
        durability: `full` answers a write once it is synced; `relaxed` once the OS has it, and syncs within a second.
            Default: `full`, but `relaxed` for a temporary store.
        read_only: Writes nothing to the directory, and needs no right to. The store must exist.
        lock_timeout: How many seconds writes wait for another program's transaction before they are `Busy`. Default 10.
        busy_timeout: How many seconds calls wait for a transaction of this client that makes no calls of its own.
        daemon_path: The path of `sectord.cjs`. Default: `SECTORD_DAEMON`, else the package's own, or the checkout's.
        node_path: The Node.js that runs the daemon. Default: `node` on the PATH, else that of `sectord[node]`.
        on_upgrade: Hears how far it is, from 0 to 1, while a write upgrades the store from an earlier format.
    """
    path = encode_path(directory, "directory")
    is_temporary = directory == TEMPORARY
    flags = serve_flags(is_temporary, cache_mb, snapshot_mb, durability, read_only, lock_timeout)
    check_positive(busy_timeout, "busy_timeout")
    if on_upgrade is not None and not callable(on_upgrade):
        raise invalid_parameter("on_upgrade", "must be a function")
    return opening(
        _start(None if is_temporary else path, lambda: Launch(flags, daemon_path, node_path), busy_timeout, on_upgrade)
    )


def _start(
    directory: str | None, prepare: Callable[[], Launch], busy_timeout: float, on_upgrade: UpgradeListener | None
) -> Store:
    connection = Connection.start(prepare)
    client = Client(connection, busy_timeout, on_upgrade)
    try:
        params = given(
            processId=os.getpid(),
            initializationOptions=given(directory=directory),
            upgradeToken=UPGRADE_TOKEN if on_upgrade else None,
        )
        opened = client.call("initialize", params, InitializeResult.from_wire)
        if directory is None:
            connection.launch.temporary_directory = opened.directory
        return Store(client, opened.directory)
    except BaseException:
        connection.abort()
        connection.close()
        raise
