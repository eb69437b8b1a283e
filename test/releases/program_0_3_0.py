"""A program as one would write it for 0.3.0, with every export. Never edit it to make it pass."""

import asyncio
import math
from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sectord
import sectord.aio.client
import sectord.aio.connection
import sectord.aio.cursor
import sectord.aio.file_methods
import sectord.aio.files
import sectord.aio.remote
import sectord.aio.snapshot
import sectord.aio.starting
import sectord.aio.store
import sectord.aio.store_methods
import sectord.aio.store_reads
import sectord.aio.transaction
import sectord.aio.waiting
import sectord.aio.watch
import sectord.blocking.client
import sectord.blocking.connection
import sectord.blocking.cursor
import sectord.blocking.file_methods
import sectord.blocking.files
import sectord.blocking.remote
import sectord.blocking.snapshot
import sectord.blocking.starting
import sectord.blocking.store
import sectord.blocking.store_methods
import sectord.blocking.store_reads
import sectord.blocking.transaction
import sectord.blocking.waiting
import sectord.blocking.watch
import sectord.errors
import sectord.types

VECTOR = {"field": "embedding", "dimensions": 2}
NOTES: dict[str, Any] = {
    "key": "path",
    "indexes": ["size", {"field": "topic", "ignore_case": True}],
    "text": {"fields": ["body"], "language": "english"},
    "vector": VECTOR,
}


class Abandoned(Exception):
    pass


@contextmanager
def raises(expected: type[Exception]) -> Iterator[None]:
    try:
        yield
    except expected:
        return
    raise AssertionError(f"{expected.__name__} was not raised.")


def paths_of(found: Iterable[sectord.RecordEntry | sectord.TextHit | sectord.VectorHit]) -> list[str]:
    return [item.record["path"] for item in found]


def define_notes(store: sectord.Store) -> sectord.DefinedFile:
    return store.define("notes", **NOTES)


def define_links(store: sectord.Store) -> sectord.DefinedFile:
    return store.define("links", key=["from", "to"])


def use_keys(store: sectord.Store) -> None:
    notes, links = define_notes(store), define_links(store)
    assert (notes.file, notes.previous_version, len(notes.indexes)) == ("notes", None, 5)
    again = define_notes(store)
    assert (again.previous_version, again.indexes) == (1, notes.indexes)
    added: list[int] = notes.put(
        [
            {"path": "pear", "topic": "fruit", "body": "Pears ripen.", "size": 1, "embedding": array("f", [1, 0])},
            {"path": "fig", "topic": "fruit", "body": "Figs dry.", "size": 2, "embedding": array("f", [3, 4])},
            {"path": "saw", "topic": "tools", "body": "A dry saw.", "size": 9, "embedding": array("f", [0, 1])},
        ]
    )
    links.put([{"from": "pear", "to": "fig"}, {"from": "fig", "to": "saw"}, {"from": "saw", "to": "fig"}])
    assert added == [1, 2, 3]
    assert notes.put([{"path": "fig", "size": 4, "icon": b"\x00\xff"}], merge=True) == [2]
    fig = notes.get("fig")
    assert (fig["body"], fig["size"], fig["icon"], fig["embedding"]) == (
        "Figs dry.",
        4,
        b"\x00\xff",
        array("f", [3, 4]),
    )
    assert store.open_record_file("notes").fetch(2)["icon"] == {"$bytes": "AP8="}
    assert store.open_record_file("notes", binary=True).fetch(2)["icon"] == b"\x00\xff"
    assert (links.get(("fig", "saw")), links.get(("fig", "pear"))) == ({"from": "fig", "to": "saw"}, None)
    with raises(sectord.ExpectationFailed):
        links.append([{"from": "fig", "to": "saw"}])

    assert notes.update_where({"topic": "fruit"}, add={"reads": 2}) == 2
    assert notes.update_where({"$rid": 1}, set={"size": 2}, unset=["reads"]) == 1
    assert notes.query({"topic": "fruit"}, select=["size", "reads"], limit=math.inf) == [
        sectord.RecordEntry(1, {"size": 2}),
        sectord.RecordEntry(2, {"size": 4, "reads": 2}),
    ]
    info = notes.info()
    assert info == sectord.RecordFileInfo("notes", "json", info.block_size, 3, ["path"], 1)


def use_relations(store: sectord.Store) -> None:
    notes = define_notes(store)
    from_pear = {"file": "links", "field": "to", "where": {"from": "pear"}}
    assert paths_of(notes.query({"path": {"in": from_pear}})) == ["fig"]
    assert paths_of(notes.query({"path": {"in": {**from_pear, "repeat": {"on": "from", "depth": 1}}}})) == ["fig"]
    assert paths_of(notes.query({"path": {"in_": {**from_pear, "repeat": {"on": "from"}}}})) == ["fig", "saw"]
    orphans: sectord.Where = {"$not": {"path": {"in": {"file": "links", "field": "to"}}}}
    assert paths_of(notes.query(orphans)) == ["pear"]

    order: sectord.OrderBy = [sectord.OrderItem(field="size", descending=True)]
    include = {"incoming": {"file": "links", "field": "to", "from_": "path", "order_by": "from", "select": ["from"]}}
    saw, fig, pear = notes.entries(order_by=order, select=["size"], include=include, page_size=2)
    rid, record = saw
    assert (rid, record, saw.included) == (3, {"size": 9}, {"incoming": [sectord.RecordEntry(2, {"from": "fig"})]})
    assert [link["from"] for _, link in fig.included["incoming"]] == ["pear", "saw"]
    assert pear.included == {"incoming": []}


def use_totals(store: sectord.Store) -> None:
    notes = define_notes(store)
    totals = {"size": {"sum": "size"}, "reads": {"max": "reads"}}
    tools, fruit = notes.group("topic", totals=totals, order_by="size", reverse=True)
    value, count = tools
    assert (value, count, tools.totals) == ("tools", 1, {"size": 9, "reads": None})
    assert (fruit, fruit.totals) == (sectord.Group("fruit", 2), {"size": 6, "reads": 2})
    [whole] = notes.group(totals={"mean": {"avg": "size"}})
    assert (whole, whole.totals) == (sectord.CompoundGroup(None, 3), {"mean": 5})
    [((topic, reads), count)] = notes.group(["topic", "reads"], {"path": sectord.Match(glob="f*")})
    assert (topic, reads, count) == ("fruit", 2, 1)
    assert dict(notes.groups(["topic", "reads"])) == {("fruit", None): 1, ("fruit", 2): 1, ("tools", None): 1}


def use_search(store: sectord.Store) -> None:
    notes = define_notes(store)
    east: sectord.Vector = array("f", [2, 0])
    nearest = notes.nearest(east)
    assert paths_of(nearest) == ["pear", "fig", "saw"]
    assert math.isclose(nearest[1].score, 3 / 5, abs_tol=1e-6)
    assert paths_of(notes.nearest([0, 1], {"topic": "fruit"}, limit=1)) == ["fig"]
    [hit] = notes.search("ripening", select=[], snippet=True)
    assert hit == sectord.TextHit(1, {}, hit.score, sectord.Snippet("body", "Pears ripen.", [(6, 11)]), {})
    # The saw is first by its words and third by its vector.
    hybrid = notes.search("saw", similar=east)
    assert paths_of(hybrid) == ["saw", "pear", "fig"]
    assert math.isclose(hybrid[0].score, 1 / 61 + 1 / 63, abs_tol=1e-6)

    distances: sectord.VectorIndex = store.create_vector_index("distances", ("notes", "embedding"), 2, metric="l2")
    assert distances.info() == sectord.VectorInfo("distances", sectord.VectorSource("notes", "embedding"), 2, "l2", 3)
    file, field = distances.info().source
    assert (file, field) == ("notes", "embedding")
    assert distances.search([0, 0], select=[])[2] == sectord.VectorHit(2, {}, -5)
    include = {"links": {"file": "links", "field": "from", "from": "path", "select": ["to"]}}
    links = {"links": [sectord.RecordEntry(2, {"to": "saw"})]}
    assert distances.search([3, 3], select=[], include=include, limit=1) == [sectord.VectorHit(2, {}, -1, links)]
    [near] = notes.fuzzy("path", "fi", select=[], include=include)
    assert near == sectord.RecordHit(2, {}, "fig", near.score, [(0, 2)], links)
    kinds: dict[str, sectord.FileKind] = {listed.file: listed.kind for listed in store.list_files()}
    assert kinds["distances"] == "vector"


def use_changes(store: sectord.Store) -> None:
    notes, links = define_notes(store), define_links(store)

    def add_plum() -> list[int]:
        batch: sectord.Batch
        with store.batch() as batch:
            batch.on(notes).get("plum").expect(None)
            added: sectord.Queued[list[int]] = batch.on(notes).put([{"path": "plum", "body": "Plums"}])
        return added.result

    watch: sectord.Watch
    with store.watch(["notes"]) as watch:
        assert (add_plum(), watch.wait(30)) == ([4], ["notes"])
    with raises(sectord.ExpectationFailed):
        add_plum()

    snapshot: sectord.Snapshot
    transaction: sectord.Transaction
    with store.snapshot() as snapshot:
        with store.transaction() as transaction, transaction.joined():
            assert (notes.delete_where({"path": "plum"}), notes.search("plums"), links.clear()) == (1, [], 3)
        assert (links.at(snapshot).count(), links.count()) == (3, 0)
        assert paths_of(notes.at(snapshot).search("plums")) == ["plum"]
    assert links.put([{"from": "pear", "to": "fig"}]) == [4]


def use_versions(store: sectord.Store) -> None:
    # One connection defines a higher version, and writes through both objects.
    older = store.define("items", key="id", vector=VECTOR)
    older.put([{"id": "a", "name": "awl"}])
    newer = store.define("items", key="id", indexes=["name"], vector=VECTOR, version=2)
    assert (older.previous_version, newer.previous_version) == (None, 1)
    assert (older.put([{"id": "b", "name": "bit"}]), newer.put([{"id": "c", "name": "cog"}])) == ([2], [3])
    assert older.update_where({"id": "c"}, set={"name": "cam"}) == 1
    assert (newer.get("b")["name"], newer.count({"name": "cam"})) == ("bit", 1)
    with raises(sectord.ExpectationFailed):
        store.define("items", key="id", vector=VECTOR)

    # A definition that is rolled back leaves the earlier key and version in force.
    with raises(Abandoned), store.transaction():
        undone = store.define("items", key="name", version=3)
        assert (undone.previous_version, undone.put([{"id": "z", "name": "awl"}])) == (2, [1])
        store.define("drafts", key="id")
        raise Abandoned
    assert (newer.put([{"id": "a", "name": "axe"}]), older.put([{"id": "b", "name": "bar"}])) == ([1], [2])
    assert undone.put([{"id": "c", "name": "cap"}]) == [3]
    assert (newer.info().key, newer.info().version, newer.get("z")) == (["id"], 2, None)
    drafts = store.define("drafts", key="id")
    assert (drafts.previous_version, drafts.put([{"id": 1}])) == (None, [1])

    # A snapshot keeps the key that the file had then.
    with store.snapshot() as snapshot:
        newest = store.define("items", key="name", vector=VECTOR, version=3)
        newest.update_where({"id": "a"}, set={"name": "adze"})
        for items in (older, newer, newest):
            assert items.at(snapshot).get("a") == {"id": "a", "name": "axe"}
        assert (newest.get("adze"), newest.get("a")) == ({"id": "a", "name": "adze"}, None)

    # Writes go on without the vector index, and the next `define` builds it again.
    [vector_index] = [file.file for file in store.list_files() if file.file in newest.indexes and file.kind == "vector"]
    store.delete_file(vector_index)
    assert newest.put([{"name": "bar", "embedding": array("f", [1, 0])}], merge=True) == [2]
    assert newest.delete_where({"name": "cap"}) == 1
    with raises(sectord.FileNotFound):
        newest.nearest([1, 0])
    rebuilt = store.define("items", key="name", vector=VECTOR, version=3)
    assert [hit.record["id"] for hit in rebuilt.nearest([1, 0])] == ["b"]

    # A plain file may take the name of a defined file that was deleted.
    store.delete_file("items", with_indexes=True)
    assert {file.file for file in store.list_files()}.isdisjoint(["items", *rebuilt.indexes])
    recreated: sectord.RecordFile = store.create_record_file("items", "json")
    twin = {"id": "a", "name": "awl"}
    assert (recreated.append([twin, twin]), rebuilt.append([twin])) == ([1, 2], [3])
    info = recreated.info()
    assert info == sectord.RecordFileInfo("items", "json", info.block_size, 3)
    assert store.define("items").previous_version == 0


def use_older_files(store: sectord.Store) -> None:
    words: sectord.KeyFile = store.create_key_file("words", "many", key_length=40)
    words.include_many([("pear", 1), ("pear", 2)])
    [(key, key_id, count)] = words.scan()
    assert (key, count, words.scan()) == ("pear", 2, [sectord.KeyEntry("pear", key_id, 2)])
    assert words.info() == sectord.KeyFileInfo("words", 40, "many", 1)
    [key_hit] = words.fuzzy("pe")
    assert key_hit == sectord.KeyHit("pear", key_hit.score, [(0, 2)])

    notes = define_notes(store)
    assert notes.explain({"path": "fig"}) == sectord.QueryPlan([notes.indexes[0]], "index", 1, "id")
    value_type: sectord.ValueType = "string"
    index: sectord.Index = store.create_index("by-path", value_type, source=("notes", "path"), unique=True)
    assert index.info() == sectord.IndexInfo("by-path", "string", 1024, 3, sectord.IndexSource("notes", "path"), True)
    condition: sectord.Condition = "GT"
    value: sectord.IndexValue = "pear"
    assert (index.get_values(condition, value), index.find_lr(1)) == ([3], sectord.FoundValue(True, "pear"))
    assert index.scan({"eq": "fig"}) == [sectord.IndexEntry(2, "fig")]
    [value_hit] = index.fuzzy("pe")
    assert value_hit == sectord.ValueHit("pear", 1, value_hit.score, [(0, 2)])
    cursor: sectord.Cursor
    with index.open_cursor() as cursor:
        assert cursor.first() == sectord.CursorPosition(2, "fig")
        assert list(cursor.pages()) == [sectord.IndexColumns([2, 1, 3], ["fig", "pear", "saw"])]

    text: sectord.TextIndex = store.create_text_index("topics", ("notes", ["topic"]), language="english")
    assert text.info() == sectord.TextInfo("topics", sectord.TextSource("notes", ["topic"]), [1], "words", 3, "english")


def use_upkeep(store: sectord.Store) -> None:
    reports: list[sectord.Progress] = []
    problems: list[sectord.Problem] = []
    assert store.verify(progress=reports.append) == sectord.Verification(True, problems)
    assert reports[0].kind == "begin"
    compaction: sectord.Compaction = store.compact()
    stats = store.stats()
    cache: sectord.CacheStats = stats.cache
    fuzzy_cache: sectord.FuzzyCacheStats = stats.fuzzy_cache
    assert stats == sectord.StoreStats(
        cache, fuzzy_cache, stats.open_files, 0, stats.log_bytes, stats.held_bytes, 1, store.process_id
    )
    listed: sectord.ListedFile = store.list_files()[-1]
    assert listed == sectord.types.ListedFile("words", "key", listed.size_bytes, 1, listed.settings)
    shape: sectord.FileShape = store.inspect("words")
    tree: sectord.TreeShape = shape.trees[0]
    level: sectord.TreeLevel = tree.levels[0]
    assert (shape.kind, level.sectors, compaction.bytes_after > 0) == ("key", 1, True)
    result = sectord.InitializeResult(sectord.ServerInfo("sectord", "0.3.0"), {}, store.directory)
    assert result.directory.endswith("store")


def use_errors(store: sectord.Store) -> None:
    by_code: list[type[sectord.ProtocolError]] = [
        sectord.ParseError,
        sectord.InvalidRequest,
        sectord.MethodNotFound,
        sectord.InvalidParams,
        sectord.InternalError,
        sectord.ServerNotInitialized,
        sectord.RequestCancelled,
        sectord.FileNotFound,
        sectord.FileExists,
        sectord.NotAttached,
        sectord.WrongFileKind,
        sectord.LimitExceeded,
        sectord.UnknownHandle,
        sectord.StoreLocked,
        sectord.Corrupt,
        sectord.IoError,
        sectord.UnsupportedFormat,
        sectord.ExpectationFailed,
        sectord.ReadOnly,
        sectord.Busy,
        sectord.OutcomeUnknown,
        sectord.Expired,
    ]
    assert [error.code for error in by_code[7:]] == list(range(1001, 1016))
    own: list[type[sectord.SectordError]] = [sectord.DaemonEnded, sectord.DaemonNotFound, sectord.StoreClosed]
    assert not any(issubclass(error, sectord.ProtocolError) for error in own)
    try:
        define_notes(store).put([{"path": "plum", "embedding": array("f", [1])}])
    except sectord.errors.InvalidParams as error:
        assert error.data["field"] == "records[0].embedding"
    else:
        raise AssertionError("A vector of the wrong length was stored.")


def use_temporary_stores() -> None:
    with sectord.open(":memory:") as store, sectord.blocking.starting.open(":memory:") as other:
        scratch = store.define("scratch", key="id")
        scratch.put([{"id": 1, "is_done": True}])
        assert (scratch.get(1), other.list_files()) == ({"id": 1, "is_done": True}, [])
        assert Path(store.directory).exists()
    assert (Path(store.directory).exists(), Path(":memory:").exists()) == (False, False)


async def use_asyncio() -> None:
    async with sectord.aio.open("store") as store:
        notes: sectord.aio.DefinedFile = await store.define("notes", **NOTES)
        async with store.transaction():
            assert await notes.put([{"path": "saw", "embedding": array("f", [-1, 0])}], merge=True) == [3]
        assert (notes.previous_version, (await notes.get("saw"))["size"]) == (1, 9)
        assert paths_of(await notes.nearest([-1, 0], limit=1)) == ["saw"]
        groups = notes.groups("topic", totals={"size": {"min": "size"}})
        assert [(*group, group.totals["size"]) async for group in groups] == [("fruit", 2, 2), ("tools", 1, 9)]


with sectord.open("store", cache_mb=8, durability="relaxed", lock_timeout=5) as opened:
    for use in (
        use_keys,
        use_relations,
        use_totals,
        use_search,
        use_changes,
        use_versions,
        use_older_files,
        use_upkeep,
        use_errors,
    ):
        use(opened)
use_temporary_stores()
asyncio.run(use_asyncio())
print("passed")
