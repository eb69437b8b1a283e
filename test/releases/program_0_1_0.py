"""A program as one would write it for 0.1.0, with every export. Never edit it to make it pass."""

import asyncio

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


def use_key_file(store: sectord.Store) -> None:
    words: sectord.KeyFile = store.create_key_file("words", "many", key_length=40)
    words.include_many([("pear", 1)])
    entries: list[sectord.KeyEntry] = words.scan()
    assert (entries[0].key, list(words)) == ("pear", ["pear"])
    assert words.info() == sectord.KeyFileInfo("words", 40, "many", 1)


def use_records(store: sectord.blocking.store.Store) -> None:
    notes: sectord.blocking.files.RecordFile = store.create_record_file("notes", "json")
    notes.append([{"title": "pear", "size": 2}, {"title": "fig", "size": 1, "icon": {"$bytes": "AAE="}}])
    where: sectord.Where = {"title": sectord.Match(starts_with="P", ignore_case=True)}
    [(rid, record)] = notes.query(where, order_by="size", limit=5)
    assert notes.query(where) == [sectord.RecordEntry(rid, record)]
    assert notes.fetch(2)["icon"] == {"$bytes": "AAE="}
    info: sectord.RecordFileInfo = notes.info()
    assert info == sectord.RecordFileInfo("notes", "json", info.block_size, 2)
    plan: sectord.QueryPlan = notes.explain(where)
    assert plan.scan == "records"


def use_index(store: sectord.Store) -> None:
    value_type: sectord.ValueType = "string"
    index: sectord.Index = store.create_index("by-title", value_type, source=("notes", "title"))
    info = sectord.IndexInfo("by-title", value_type, 1024, 2, sectord.IndexSource("notes", "title"), None, None)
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
    listed: list[sectord.ListedFile] = store.list_files()
    shape: sectord.FileShape = store.inspect("words")
    tree: sectord.TreeShape = shape.trees[0]
    level: sectord.TreeLevel = tree.levels[0]
    assert min(compaction.bytes_after, cache.capacity_bytes, level.sectors) > 0
    assert {file.file: file.kind for file in listed}["notes"] == "vfile"
    result = sectord.InitializeResult(sectord.ServerInfo("sectord", "0.1.0"), {}, store.directory)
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
        methods: sectord.aio.store_methods.StoreMethods = store
        reads: sectord.aio.store_reads.StoreReads = store
        words: sectord.aio.file_methods.KeyFileMethods = await store.open_key_file("words")
        await methods.checkpoint()
        assert (await words.first(), (await reads.verify()).ok) == ("pear", True)


with sectord.open("store", cache_mb=8, durability="relaxed") as opened:
    for use in (use_key_file, use_records, use_index, use_changes, use_upkeep, use_errors):
        use(opened)
    store_methods: sectord.blocking.store_methods.StoreMethods = opened
    store_reads: sectord.blocking.store_reads.StoreReads = opened
    key_methods: sectord.blocking.file_methods.KeyFileMethods = opened.open_key_file("words")
    assert isinstance(store_methods, sectord.blocking.remote.Remote)
    assert isinstance(store_reads.list_files()[0], sectord.types.ListedFile)
    assert isinstance(key_methods, sectord.blocking.files.KeyFile)
asyncio.run(use_asyncio())
print("passed")
