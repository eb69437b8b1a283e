"""Measures the Python client or sqlite3 once, on the commonest work, and prints the samples as worker.ts does."""

import json
import math
import sqlite3
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, Protocol

import sectord

Symbol = dict[str, Any]
Sample = dict[str, float]

ALL = 2**53 - 1
FIELDS = ("name", "path", "line", "kind", "scope")


class SymbolTable(Protocol):
    """A part of the interface in symbol-table.ts."""

    def add(self, symbols: list[Symbol]) -> object: ...
    def replace(self, symbols: list[Symbol]) -> int: ...
    def checkpoint(self) -> object: ...
    def definitions(self, name: str) -> Sequence[Any]: ...
    def outline(self, path: str) -> Sequence[Any]: ...
    def prefix_folded(self, prefix: str) -> Sequence[Any]: ...
    def columns_of(self, row: Any) -> Sequence[Any]: ...
    def close(self) -> object: ...


class Client:
    def __init__(self, directory: str) -> None:
        self.store = sectord.open(directory)
        self.symbols = self.store.create_record_file("symbols", encoding="json")
        self.store.create_index("symbols-by-name", source=("symbols", "name"), ignore_case=True)
        self.store.create_index("symbols-by-path", source=("symbols", "path"))

    def add(self, symbols: list[Symbol]) -> object:
        return self.symbols.append(symbols)

    def replace(self, symbols: list[Symbol]) -> int:
        with self.store.batch() as batch:
            removed = batch.on(self.symbols).delete_where({"path": {"eq": symbols[0]["path"]}})
            batch.on(self.symbols).append(symbols)
        return removed.result

    def checkpoint(self) -> None:
        self.store.checkpoint()

    def definitions(self, name: str) -> Sequence[Any]:
        return self.symbols.query({"name": {"eq": name, "ignore_case": True}}, limit=ALL)

    def outline(self, path: str) -> Sequence[Any]:
        return self.symbols.query({"path": {"eq": path}}, order_by="line", limit=ALL)

    def prefix_folded(self, prefix: str) -> Sequence[Any]:
        return self.symbols.query(
            {"name": {"startsWith": prefix, "ignore_case": True}},
            order_by=[{"field": "name", "ignore_case": True}],
            limit=100,
        )

    def columns_of(self, row: Any) -> Sequence[Any]:
        return (row.rid, *map(row.record.get, FIELDS))

    def close(self) -> None:
        self.store.close()


class Sqlite:
    def __init__(self, directory: str) -> None:
        self.database = sqlite3.connect(Path(directory, "symbols.db"))
        self.database.executescript(Path(__file__).with_name("schema.sql").read_text())

    def add(self, symbols: list[Symbol]) -> None:
        rows = [(s["name"], s["path"], s["line"], s["kind"], s.get("scope")) for s in symbols]
        with self.database:
            self.database.executemany("INSERT INTO symbols VALUES (NULL, ?, ?, ?, ?, ?)", rows)

    def replace(self, symbols: list[Symbol]) -> int:
        # This begins the transaction that `add` commits.
        removed = self.database.execute("DELETE FROM symbols WHERE path = ?", (symbols[0]["path"],)).rowcount
        self.add(symbols)
        return removed

    def checkpoint(self) -> object:
        return self.database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()

    def definitions(self, name: str) -> Sequence[Any]:
        return self.database.execute("SELECT * FROM symbols WHERE name = ? ORDER BY id", (name,)).fetchall()

    def outline(self, path: str) -> Sequence[Any]:
        return self.database.execute("SELECT * FROM symbols WHERE path = ? ORDER BY line, id", (path,)).fetchall()

    def prefix_folded(self, prefix: str) -> Sequence[Any]:
        sql = "SELECT * FROM symbols WHERE name >= ? AND name < ? ORDER BY name, id LIMIT 100"
        return self.database.execute(sql, (prefix, prefix + "\U0010ffff")).fetchall()

    def columns_of(self, row: Any) -> Sequence[Any]:
        return tuple(row)

    def close(self) -> None:
        self.database.close()


def mix(digest: int, value: int) -> int:
    return (digest * 31 + value + 2**31) % 2**32 - 2**31


def time_warm(inputs: Sequence[Any], run: Callable[[Any], Any], digest_of: Callable[[Any], int]) -> Sample:
    """As `timeWarm` in measure.ts. Digests are slow in Python, so they are left out of the timing."""
    warm_up = math.ceil(len(inputs) / 5)
    for given in inputs[:warm_up]:
        run(given)
    seconds, digest = 0.0, 0
    for given in inputs[warm_up:]:
        start = time.perf_counter()
        answer = run(given)
        seconds += time.perf_counter() - start
        digest = mix(digest, digest_of(answer))
    return {"value": 1e6 * seconds / (len(inputs) - warm_up), "digest": digest}


def measure(table: SymbolTable, files: list[list[Symbol]], questions: dict[str, Any]) -> dict[str, Sample]:
    def digest_of_rows(rows: Sequence[Any]) -> int:
        digest = 0
        for rid, name, path, line, kind, scope in map(table.columns_of, rows):
            digest = mix(mix(digest, rid), line + len(name + path + kind + (scope or "")))
        return digest

    start = time.perf_counter()
    for symbols in files:
        table.add(symbols)
    table.checkpoint()
    return {
        "load": {"value": 1e6 * (time.perf_counter() - start) / sum(map(len, files))},
        "definitions": time_warm(questions["names"], table.definitions, digest_of_rows),
        "outline": time_warm(questions["paths"], table.outline, digest_of_rows),
        "prefixFolded": time_warm(questions["prefixes"], table.prefix_folded, digest_of_rows),
        "replace": time_warm([files[position] for position in questions["replaced"]], table.replace, int),
    }


def main(job: dict[str, str]) -> None:
    files = [json.loads(line) for line in Path(job["symbolsPath"]).read_bytes().splitlines()]
    questions = json.loads(Path(job["questionsPath"]).read_bytes())
    table: SymbolTable = Client(job["directory"]) if job["side"] == "python-client" else Sqlite(job["directory"])
    with closing(table):
        print(json.dumps(measure(table, files, questions)))


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
