"""A program as one would write it for 0.2.0, with every export. Never edit it to make it pass."""

import asyncio
from typing import Literal

import sectord
import sectord.aio.client
import sectord.aio.connection
import sectord.aio.cursor
import sectord.aio.files
import sectord.aio.remote
import sectord.aio.snapshot
import sectord.aio.starting
import sectord.aio.store
import sectord.aio.transaction
import sectord.aio.waiting
import sectord.aio.watch
import sectord.blocking.connection
import sectord.blocking.waiting
import sectord.errors
import sectord.types


def use_key_file(store: sectord.Store) -> None:
    words: sectord.KeyFile = store.create_key_file("words", "many", key_length=40)
    words.include_many([("pear", 1)])
    entries: list[sectord.KeyEntry] = words.scan()
    assert (entries[0].key, list(words)) == ("pear", ["pear"])
    assert words.info() == sectord.KeyFileInfo("words", 40, "many", 1)


def use_records(store: sectord.blocking.Store) -> None:
    notes: sectord.blocking.RecordFile = store.create_record_file("notes", "json")
    notes.append([{"title": "pear", "size": 2}, {"title": "fig", "size": 1, "icon": {"$bytes": "AAE="}}])
    where: sectord.Where = {"title": sectord.Match(starts_with="P", ignore_case=True)}
    [(rid, record)] = notes.query(where, order_by="size", limit=5)
    assert notes.query(where) == [sectord.RecordEntry(rid, record)]
    assert notes.fetch(2)["icon"] == {"$bytes": "AAE="}
    info: sectord.RecordFileInfo = notes.info()
    assert info == sectord.RecordFileInfo("notes", "json", info.block_size, 2)
    plan: sectord.QueryPlan = notes.explain(where)
    assert plan.scan == "records"


def value_of(group: sectord.Group) -> float | str | bool:
    return group.value


def use_queries(store: sectord.Store) -> None:
    notes = store.open_record_file("notes")
    order: sectord.OrderBy = [sectord.OrderItem(field="size", descending=True), "title"]
    [first] = notes.query(order_by=order, limit=1)
    assert list(notes.entries(order_by=order, after=first, select=["title"])) == [(2, {"title": "fig", "size": 1})]
    assert notes.count({"title": sectord.Match(in_=["FIG"], ignore_case=True, ignore_accents=True)}) == 1
    assert [value_of(group) for group in notes.group("size", reverse=True)] == [2, 1]
    assert dict(notes.groups("title")) == {"fig": 1, "pear": 1}
    assert notes.group(by="title", limit=1) == [sectord.Group("fig", 1)]


def use_search(store: sectord.Store) -> None:
    text: sectord.TextIndex = store.create_text_index("text", ("notes", ["title"]), tokenizer="code")
    assert text.info() == sectord.TextInfo("text", sectord.TextSource("notes", ["title"]), [1], "code", 2)
    [hit] = text.search("pear", select=[], snippet=True)
    assert hit == sectord.TextHit(1, {}, hit.score, sectord.Snippet("title", "pear", [(0, 4)]))
    [near] = store.open_record_file("notes").fuzzy("title", "pe", select=[])
    assert near == sectord.RecordHit(1, {}, "pear", near.score, [(0, 2)])
    values: list[sectord.ValueHit] = store.open_index("by-title").fuzzy("pe")
    keys: list[sectord.KeyHit] = store.open_key_file("words").fuzzy("pe")
    assert values[0].value == keys[0].key == "pear"


def kind_of(file: sectord.ListedFile | sectord.FileShape) -> Literal["key", "vfile", "index", "text"]:
    return file.kind


def use_index(store: sectord.Store) -> None:
    value_type: sectord.ValueType = "string"
    index: sectord.Index = store.create_index("by-title", value_type, source=("notes", "title"))
    info = sectord.IndexInfo("by-title", value_type, 1024, 2, sectord.IndexSource("notes", "title"), None, None, None)
    assert (index.info().source, index.info().entry_count) == (info.source, info.entry_count)
    condition: sectord.Condition = "GT"
    value: sectord.IndexValue = "fig"
    assert index.get_values(condition, value) == [1]
    assert index.scan({"eq": "fig"}) == [sectord.IndexEntry(2, "fig")]
    assert index.find_lr(1) == sectord.FoundValue(True, "pear")
    cursor: sectord.Cursor
    with index.open_cursor() as cursor:
        assert cursor.first() == sectord.CursorPosition(2, "fig")
        assert list(cursor.pages()) == [sectord.IndexColumns([2, 1], ["fig", "pear"])]


def use_changes(store: sectord.Store) -> None:
    notes: sectord.RecordFile = store.open_record_file("notes")
    snapshot: sectord.Snapshot
    watch: sectord.Watch
    transaction: sectord.Transaction
    batch: sectord.Batch
    with store.snapshot() as snapshot, store.watch(["notes"]) as watch:
        with store.transaction() as transaction, transaction.joined(), store.batch() as batch:
            deleted: sectord.Queued[bool] = batch.on(notes).delete(1).expect(True)
        assert deleted.result
        assert (notes.at(snapshot).count(), notes.count(), watch.wait(30)) == (2, 1, ["notes"])


def use_upkeep(store: sectord.Store) -> None:
    reports: list[sectord.Progress] = []
    problems: list[sectord.Problem] = []
    assert store.verify(progress=reports.append) == sectord.Verification(True, problems)
    assert reports[0].kind == "begin"
    compaction: sectord.Compaction = store.compact()
    stats: sectord.StoreStats = store.stats()
    cache: sectord.CacheStats = stats.cache
    fuzzy_cache: sectord.FuzzyCacheStats = stats.fuzzy_cache
    assert stats == sectord.StoreStats(
        cache, fuzzy_cache, stats.open_files, 0, stats.log_bytes, stats.held_bytes, 1, store.process_id
    )
    listed: list[sectord.ListedFile] = store.list_files()
    shape: sectord.FileShape = store.inspect("words")
    tree: sectord.TreeShape = shape.trees[0]
    level: sectord.TreeLevel = tree.levels[0]
    assert min(compaction.bytes_after, cache.capacity_bytes, level.sectors) > 0
    assert {file.file: kind_of(file) for file in listed}["notes"] == "vfile"
    result = sectord.InitializeResult(sectord.ServerInfo("sectord", "0.2.0"), {}, store.directory)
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
        store.open_index("missing")
    except sectord.errors.FileNotFound as error:
        assert error.data["file"] == "missing"
    else:
        raise AssertionError("The index opened.")


async def use_asyncio() -> None:
    store: sectord.aio.store.Store
    async with sectord.aio.starting.open("store") as store:
        notes: sectord.aio.RecordFile = await store.open_record_file("notes")
        assert [rid async for rid, _ in notes.entries(select=[])] == [2]
        assert [tuple(group) async for group in notes.groups("title")] == [("fig", 1)]


with sectord.open("store", cache_mb=8, durability="relaxed") as opened:
    for use in (use_key_file, use_records, use_queries, use_index, use_search, use_changes, use_upkeep, use_errors):
        use(opened)
    assert isinstance(opened.list_files()[0], sectord.types.ListedFile)
asyncio.run(use_asyncio())
print("passed")
