"""Measures the Python client or sqlite3 once, and prints the samples as JSON, as worker.ts does."""

import json
import os
import sqlite3
import sys
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import sectord

Pair = tuple[int, str]
Samples = dict[str, dict[str, float]]

BATCH_SIZE = 1000
BATCHES_TO_A_TURN = 50
RESUME_DESCRIPTOR = 3
CACHE_KIBIBYTES = 64 * 1024


def yield_to_twin() -> None:
    """As `yieldToTwin` in twin.ts."""
    if os.environ.get("SECTORD_BENCH_TWIN"):
        print(flush=True)
        if not os.read(RESUME_DESCRIPTOR, 1):
            sys.exit("The run has ended.")


def batches(job: dict[str, Any]) -> Iterator[list[Pair]]:
    """The same pairs as `Workload.batches` in names.ts."""
    symbols = Path(job["namesPath"]).read_text("latin1").split("\n")
    state = 1
    for first in range(1, job["pairCount"] + 1, BATCH_SIZE):
        if first // BATCH_SIZE % BATCHES_TO_A_TURN == 0:
            yield_to_twin()
        batch = []
        for number in range(first, first + BATCH_SIZE):
            state = state * 48271 % 2147483647
            batch.append((number, symbols[state % len(symbols)]))
        yield batch


def seconds_of(action: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def measure(
    job: dict[str, Any],
    commit: Callable[[list[Pair]], object],
    checkpoint: Callable[[], object],
    walk: Callable[[], Iterable[Pair]],
) -> Samples:
    def iterate() -> None:
        for _number, _name in walk():
            pass

    load_seconds = sum(seconds_of(commit, batch) for batch in batches(job)) + seconds_of(checkpoint)
    # This pass also warms the caches.
    digest = 0
    for number, name in walk():
        digest = zlib.crc32(f"{number} {name}".encode(), digest)
    yield_to_twin()
    microseconds_each = 1e6 / job["pairCount"]
    return {
        "load": {"value": load_seconds * microseconds_each},
        "iterate": {"value": seconds_of(iterate) * microseconds_each, "digest": digest},
    }


def measure_client(job: dict[str, Any]) -> Samples:
    with sectord.open(job["directory"]) as store:
        index = store.create_index("pairs", value_type="string")
        return measure(job, index.insert_many, store.checkpoint, index.entries)


def measure_sqlite(job: dict[str, Any]) -> Samples:
    database = sqlite3.connect(Path(job["directory"], "bench.db"))
    database.executescript(f"""
        PRAGMA journal_mode = WAL;
        PRAGMA synchronous = FULL;
        PRAGMA fullfsync = ON;
        PRAGMA cache_size = -{CACHE_KIBIBYTES};
        CREATE TABLE pairs (name TEXT, id INTEGER, PRIMARY KEY (name, id)) WITHOUT ROWID;
    """)

    def commit(batch: list[Pair]) -> None:
        with database:
            database.executemany("INSERT OR IGNORE INTO pairs (id, name) VALUES (?, ?)", batch)

    return measure(
        job,
        commit,
        lambda: database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall(),
        lambda: database.execute("SELECT id, name FROM pairs ORDER BY name, id"),
    )


if __name__ == "__main__":
    given = json.loads(sys.argv[1])
    print(json.dumps({"python-client": measure_client, "python-sqlite3": measure_sqlite}[given["side"]](given)))
