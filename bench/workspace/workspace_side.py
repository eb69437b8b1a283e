"""Measures the Python client, the baseline's and sqlite3 in turns, and prints the samples as worker.ts does."""

import gc
import importlib.util
import json
import math
import sqlite3
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol

import sectord

Symbol = dict[str, Any]
Samples = dict[str, dict[str, float]]

ALL = 2**53 - 1
FIELDS = ("name", "path", "line", "kind", "scope")
TURNS = 20


class SymbolTable(Protocol):
    """A part of the interface in symbol-table.ts."""

    def add(self, symbols: list[Symbol]) -> object: ...
    def save(self, symbols: list[Symbol]) -> int: ...
    def checkpoint(self) -> object: ...
    def definitions(self, name: str) -> Sequence[Any]: ...
    def outline(self, path: str) -> Sequence[Any]: ...
    def prefix_folded(self, prefix: str) -> Sequence[Any]: ...
    def columns_of(self, row: Any) -> Sequence[Any]: ...
    def close(self) -> object: ...


class Client:
    def __init__(self, store: sectord.Store) -> None:
        self.store = store
        self.symbols = self.store.create_record_file("symbols", encoding="json")
        self.store.create_index("symbols-by-name", source=("symbols", "name"), ignore_case=True)
        self.store.create_index("symbols-by-path", source=("symbols", "path"))

    def add(self, symbols: list[Symbol]) -> object:
        return self.symbols.append(symbols)

    def save(self, symbols: list[Symbol]) -> int:
        replaced = self.symbols.replace_where({"path": symbols[0]["path"]}, symbols)
        return len(symbols) - replaced.added + replaced.removed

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


class BaselineClient(Client):
    """It has no `replace_where`."""

    def save(self, symbols: list[Symbol]) -> int:
        with self.store.batch() as batch:
            removed = batch.on(self.symbols).delete_where({"path": symbols[0]["path"]})
            batch.on(self.symbols).append(symbols)
        return removed.result


class Sqlite:
    def __init__(self, directory: str) -> None:
        self.database = sqlite3.connect(Path(directory, "symbols.db"))
        self.database.executescript(Path(__file__).with_name("schema.sql").read_text())

    def add(self, symbols: list[Symbol]) -> None:
        rows = [(s["name"], s["path"], s["line"], s["kind"], s.get("scope")) for s in symbols]
        with self.database:
            self.database.executemany("INSERT INTO symbols VALUES (NULL, ?, ?, ?, ?, ?)", rows)

    def save(self, symbols: list[Symbol]) -> int:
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


def digest_of_rows(table: SymbolTable, rows: Sequence[Any]) -> int:
    digest = 0
    for rid, name, path, line, kind, scope in map(table.columns_of, rows):
        digest = mix(mix(digest, rid), line + len(name + path + kind + (scope or "")))
    return digest


def time_in_turns(
    row: str,
    tables: dict[str, SymbolTable],
    inputs: Sequence[Any],
    run: Callable[[SymbolTable, Any], Any],
    digest_of: Callable[[SymbolTable, Any], int] = digest_of_rows,
    has_warm_up: bool = True,
) -> Samples:
    """As `timeInTurns` in turns.ts. Digests are slow in Python, so they are left out of the timing."""
    first = math.ceil(len(inputs) / 5) if has_warm_up else 0
    for table in tables.values():
        for given in inputs[:first]:
            run(table, given)
    sides = list(tables)
    seconds, digests = dict.fromkeys(sides, 0.0), dict.fromkeys(sides, 0)
    slice_length = math.ceil((len(inputs) - first) / TURNS)
    for turn, start in enumerate(range(first, len(inputs), slice_length)):
        shift = turn % len(sides)
        for side in sides[shift:] + sides[:shift]:
            for given in inputs[start : start + slice_length]:
                begun = time.perf_counter()
                answer = run(tables[side], given)
                seconds[side] += time.perf_counter() - begun
                digests[side] = mix(digests[side], digest_of(tables[side], answer))
    return {
        f"{side}/{row}": {"value": 1e6 * seconds[side] / (len(inputs) - first), "digest": digests[side]}
        for side in sides
    }


def measure_load(tables: dict[str, SymbolTable], files: list[list[Symbol]]) -> Samples:
    def load(table: SymbolTable, symbols: list[Symbol]) -> None:
        table.add(symbols)
        if symbols is files[-1]:
            table.checkpoint()

    per_file = time_in_turns("load", tables, files, load, lambda _table, _answer: 0, has_warm_up=False)
    symbols_per_file = sum(map(len, files)) / len(files)
    return {label: {"value": sample["value"] / symbols_per_file} for label, sample in per_file.items()}


def measure(tables: dict[str, SymbolTable], job: dict[str, str]) -> Samples:
    files = [json.loads(line) for line in Path(job["symbolsPath"]).read_bytes().splitlines()]
    questions, saves = (json.loads(Path(job[path]).read_bytes()) for path in ("questionsPath", "savesPath"))
    # Otherwise the collector would walk all of these in some side's turn.
    gc.freeze()
    return {
        **measure_load(tables, files),
        **time_in_turns("definitions", tables, questions["names"], lambda table, name: table.definitions(name)),
        **time_in_turns("outline", tables, questions["paths"], lambda table, path: table.outline(path)),
        **time_in_turns("prefixFolded", tables, questions["prefixes"], lambda table, text: table.prefix_folded(text)),
        **time_in_turns("save", tables, saves, lambda table, symbols: table.save(symbols), lambda _table, count: count),
    }


def import_baseline(baseline: str) -> ModuleType:
    """Its package, under another name than this release's."""
    spec = importlib.util.spec_from_file_location("baseline", Path(baseline, "clients/python/sectord/__init__.py"))
    assert spec and spec.loader
    package = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    return package


def main(job: dict[str, str]) -> None:
    directory, baseline = job["directory"], job["baseline"]
    baseline_store = import_baseline(baseline).open(
        Path(directory, "baseline"), daemon_path=Path(baseline, "dist/sectord.cjs")
    )
    tables: dict[str, SymbolTable] = {
        "python-client": Client(sectord.open(Path(directory, "sectord"))),
        "python-baseline": BaselineClient(baseline_store),
        "python-sqlite3": Sqlite(directory),
    }
    print(json.dumps(measure(tables, job)))
    for table in tables.values():
        table.close()


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
