# Generated from protocol/ by `npm run generate`. Do not edit.
"""The types of parameters and results."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypedDict

from .._binary import Vector as Vector
from .._codecs import Codec
from .._names import other_fields
from .._rows import CompoundGroup as CompoundGroup
from .._rows import Group as Group
from .._rows import RecordEntry as RecordEntry
from .._rows import decode_included
from .._sources import IndexSource as IndexSource


class _OrderOptions(TypedDict, total=False):
    descending: bool
    ignore_case: bool
    ignore_accents: bool
    numeric: bool
    locale: str


class OrderItem(_OrderOptions):
    field: str


IndexValue = int | float | str | bytes | Sequence[int | float | str | None]
Where = Mapping[str, Any]
OrderBy = str | OrderItem | Sequence[str | OrderItem]
Condition = Literal["EX", "EQ", "NE", "LT", "LE", "GT", "GE"]
FileKind = Literal["key", "vfile", "index", "text", "vector", "trigram"]
ValueType = Literal[
    "uint8",
    "int8",
    "uint16",
    "int16",
    "int32",
    "int64",
    "float32",
    "float64",
    "string",
    "bytes",
    "any",
]
Match = TypedDict(
    "Match",
    {
        "eq": IndexValue,
        "ne": IndexValue,
        "lt": IndexValue,
        "le": IndexValue,
        "gt": IndexValue,
        "ge": IndexValue,
        "in": Iterable[IndexValue],
        "in_": Iterable[IndexValue],
        "starts_with": str,
        "ends_with": str,
        "contains": str,
        "ignore_case": bool,
        "ignore_accents": bool,
        "glob": str,
        "regex": str,
    },
    total=False,
)
"""Conditions that must all hold."""


@dataclass(frozen=True)
class ServerInfo:
    name: str
    version: str

    @classmethod
    def from_wire(cls, wire: Any) -> "ServerInfo":
        return cls(wire["name"], wire["version"])


@dataclass(frozen=True)
class InitializeResult:
    server_info: ServerInfo
    capabilities: dict[str, Any]
    directory: str
    """The store's absolute path."""

    @classmethod
    def from_wire(cls, wire: Any) -> "InitializeResult":
        return cls(ServerInfo.from_wire(wire["serverInfo"]), wire["capabilities"], wire["directory"])


@dataclass(frozen=True)
class KeyFileInfo:
    file: str
    """The file's name in the store."""
    key_length: int
    """The longest key, in UTF-8 bytes."""
    recs_per_key: Literal["one", "many"]
    """How many record ids a key may hold."""
    active_keys: int

    @classmethod
    def from_wire(cls, wire: Any) -> "KeyFileInfo":
        return cls(wire["file"], wire["keyLength"], wire["recsPerKey"], wire["activeKeys"])


class KeyEntry(NamedTuple):
    key: str
    key_id: int
    rec_id_count: int

    @classmethod
    def from_wire(cls, wire: Any) -> "KeyEntry":
        return cls(wire["key"], wire["keyId"], wire["recIdCount"])


@dataclass(frozen=True)
class RecordFileInfo:
    file: str
    """The file's name in the store."""
    encoding: Literal["bytes", "text", "json"]
    """What a record is: base64, a string, or any JSON value but `null`."""
    block_size: int
    record_count: int
    key: list[str] | None = None
    """The fields of the key that `vfile/define` gave it."""
    version: int | None = None
    """The version that `vfile/define` gave it."""

    @classmethod
    def from_wire(cls, wire: Any) -> "RecordFileInfo":
        return cls(
            wire["file"],
            wire["encoding"],
            wire["blockSize"],
            wire["recordCount"],
            wire.get("key"),
            wire.get("version"),
        )


@dataclass(frozen=True)
class Replaced:
    rids: list[int]
    """An id for each record given."""
    added: int
    """How many records got a new id."""
    changed: int
    """How many took the id of a replaced record, and differ from it."""
    removed: int
    """How many replaced records left their id to none."""

    @classmethod
    def from_wire(cls, wire: Any) -> "Replaced":
        return cls(wire["rids"], wire["added"], wire["changed"], wire["removed"])


@dataclass(frozen=True)
class PlanPart:
    part: Literal["query", "subquery", "include"]
    file: str
    """The file's name in the store."""
    indexes: list[str]
    """The indexes it would read."""
    scan: Literal["index", "ids", "records"]
    """Whether it reads indexes, some records by their ids, or the records in a row."""
    candidates: int
    """How many entries it would look at, at most."""
    name: str | None = None
    """The field that has the subquery, or the name in `include`."""

    @classmethod
    def from_wire(cls, wire: Any) -> "PlanPart":
        return cls(wire["part"], wire["file"], wire["indexes"], wire["scan"], wire["candidates"], wire.get("name"))


@dataclass(frozen=True)
class QueryPlan:
    indexes: list[str]
    """The indexes it would read."""
    scan: Literal["index", "records"]
    """`index` if it uses an index, and no part of it scans the records."""
    candidates: int
    """How many entries it would look at, at most."""
    order: Literal["id", "index", "sort"]
    """Where the order comes from. Only `sort` must see every candidate."""
    parts: list[PlanPart] | None = None
    """With a subquery or an `include`: what each part adds to the above."""

    @classmethod
    def from_wire(cls, wire: Any) -> "QueryPlan":
        return cls(
            wire["indexes"],
            wire["scan"],
            wire["candidates"],
            wire["order"],
            [PlanPart.from_wire(item) for item in wire["parts"]] if "parts" in wire else None,
        )


@dataclass(frozen=True)
class IndexInfo:
    file: str
    """The file's name in the store."""
    value_type: ValueType
    max_length: int | None
    entry_count: int
    source: IndexSource | None = None
    """Binds the index to a `field` of a JSON record file, or to several `fields`. That file keeps it in step."""
    unique: bool | None = None
    """Refuse a second record with the same value."""
    ignore_case: bool | None = None
    """Compare strings case-folded, and keep their spelling."""
    ignore_accents: bool | None = None
    """Compare strings without the marks on Latin and Greek letters, and keep their spelling."""

    @classmethod
    def from_wire(cls, wire: Any) -> "IndexInfo":
        return cls(
            wire["file"],
            wire["valueType"],
            wire["maxLength"],
            wire["entryCount"],
            IndexSource.from_wire(wire["source"]) if "source" in wire else None,
            wire.get("unique"),
            wire.get("ignoreCase"),
            wire.get("ignoreAccents"),
        )


class FoundValue(NamedTuple):
    found: bool
    value: Any

    @classmethod
    def from_wire(cls, wire: Any, codec: Codec) -> "FoundValue":
        return cls(wire["found"], codec.decode(wire["value"]))

    def __bool__(self) -> bool:
        return self.found


class IndexEntry(NamedTuple):
    lr: int
    value: Any

    @classmethod
    def from_wire(cls, wire: Any, codec: Codec) -> "IndexEntry":
        return cls(wire["lr"], codec.decode(wire["value"]))


class CursorPosition(NamedTuple):
    lr: int
    value: Any

    @classmethod
    def from_wire(cls, wire: Any, codec: Codec) -> "CursorPosition":
        return cls(wire["lr"], codec.decode(wire["value"]))

    def __bool__(self) -> bool:
        return self.lr != 0


class IndexColumns(NamedTuple):
    lrs: list[int]
    values: list[Any]

    @classmethod
    def from_wire(cls, wire: Any, codec: Codec) -> "IndexColumns":
        return cls(wire["lrs"], codec.decode_all(wire["values"]))


@dataclass(frozen=True)
class RecordHit:
    rid: int
    record: Any
    value: str
    """The string that `ranges` are in: the field, or its best element."""
    score: float
    """Higher is better. It has no unit."""
    ranges: list[tuple[int, int]]
    """The matched characters, as `[start, end)` in code points from 0."""
    included: dict[str, list[RecordEntry]] = field(default_factory=dict)

    @classmethod
    def from_wire(cls, wire: Any, codec: Codec) -> "RecordHit":
        return cls(
            wire["rid"],
            codec.decode(wire["record"]),
            wire["value"],
            wire["score"],
            [tuple(item) for item in wire["ranges"]],
            decode_included(wire),
        )


@dataclass(frozen=True)
class ValueHit:
    value: str
    count: int
    score: float
    """Higher is better. It has no unit."""
    ranges: list[tuple[int, int]]
    """The matched characters, as `[start, end)` in code points from 0."""

    @classmethod
    def from_wire(cls, wire: Any) -> "ValueHit":
        return cls(wire["value"], wire["count"], wire["score"], [tuple(item) for item in wire["ranges"]])


@dataclass(frozen=True)
class KeyHit:
    key: str
    score: float
    """Higher is better. It has no unit."""
    ranges: list[tuple[int, int]]
    """The matched characters, as `[start, end)` in code points from 0."""

    @classmethod
    def from_wire(cls, wire: Any) -> "KeyHit":
        return cls(wire["key"], wire["score"], [tuple(item) for item in wire["ranges"]])


@dataclass(frozen=True)
class GrepLine:
    rid: int
    record: Any
    line: int
    """Its number, from 1."""
    text: str
    """The line, without its end."""
    ranges: list[tuple[int, int]]
    """Where the matches are in `text`, as `[start, end)` in code points from 0."""
    column: int | None = None
    """Of a line over 1000 characters, `text` is a part that starts at this code point, from 0."""
    above: list[str] | None = None
    """With `context`: the lines before it."""
    below: list[str] | None = None
    """With `context`: the lines after it."""
    included: dict[str, list[RecordEntry]] = field(default_factory=dict)

    @classmethod
    def from_wire(cls, wire: Any, codec: Codec) -> "GrepLine":
        return cls(
            wire["rid"],
            codec.decode(wire["record"]),
            wire["line"],
            wire["text"],
            [tuple(item) for item in wire["ranges"]],
            wire.get("column"),
            wire.get("above"),
            wire.get("below"),
            decode_included(wire),
        )


class TextSource(NamedTuple):
    file: str
    """The file's name in the store."""
    fields: list[str]

    @classmethod
    def from_wire(cls, wire: Any) -> "TextSource":
        return cls(wire["file"], wire["fields"])


@dataclass(frozen=True)
class TextInfo:
    file: str
    """The file's name in the store."""
    source: TextSource
    """A JSON record file, and the fields that hold the text. That file keeps the index in step."""
    weights: list[float]
    """How much a word counts in each of the fields. Each is from 0 to 1,000,000, and 1 by default."""
    tokenizer: Literal["words", "code"]
    """`words`, the default, takes runs of letters and digits. `code` takes whole names, and the words inside them."""
    record_count: int
    language: Literal["english", "french", "german", "russian", "spanish"] | None = None
    """Words match by their stem. A record needs a query's stop words only if they are quoted, or all that it has."""

    @classmethod
    def from_wire(cls, wire: Any) -> "TextInfo":
        return cls(
            wire["file"],
            TextSource.from_wire(wire["source"]),
            wire["weights"],
            wire["tokenizer"],
            wire["recordCount"],
            wire.get("language"),
        )


@dataclass(frozen=True)
class Snippet:
    field: str
    text: str
    ranges: list[tuple[int, int]]
    """Where the words are in `text`, as `[start, end)` in code points from 0."""

    @classmethod
    def from_wire(cls, wire: Any) -> "Snippet":
        return cls(wire["field"], wire["text"], [tuple(item) for item in wire["ranges"]])


@dataclass(frozen=True)
class Scores:
    text: float | None
    vector: float | None

    @classmethod
    def from_wire(cls, wire: Any) -> "Scores":
        return cls(wire["text"], wire["vector"])


@dataclass(frozen=True)
class WordShare:
    word: str
    field: str
    score: float

    @classmethod
    def from_wire(cls, wire: Any) -> "WordShare":
        return cls(wire["word"], wire["field"], wire["score"])


@dataclass(frozen=True)
class AppliedBoost:
    index: int
    by: float

    @classmethod
    def from_wire(cls, wire: Any) -> "AppliedBoost":
        return cls(wire["index"], wire["by"])


@dataclass(frozen=True)
class Explanation:
    words: list[WordShare]
    boosts: list[AppliedBoost]
    vector: float | None = None

    @classmethod
    def from_wire(cls, wire: Any) -> "Explanation":
        return cls(
            [WordShare.from_wire(item) for item in wire["words"]],
            [AppliedBoost.from_wire(item) for item in wire["boosts"]],
            wire.get("vector"),
        )


@dataclass(frozen=True)
class TextHit:
    rid: int
    record: Any
    score: float
    snippet: Snippet | None = None
    included: dict[str, list[RecordEntry]] = field(default_factory=dict)
    scores: Scores | None = None
    """With `similar`: each search's own score, or null if it does not find the record."""
    explanation: Explanation | None = None
    """The score is the sum of the shares in `words` and `vector`, times each `by` in `boosts`."""

    @classmethod
    def from_wire(cls, wire: Any, codec: Codec) -> "TextHit":
        return cls(
            wire["rid"],
            codec.decode(wire["record"]),
            wire["score"],
            Snippet.from_wire(wire["snippet"]) if "snippet" in wire else None,
            decode_included(wire),
            Scores.from_wire(wire["scores"]) if "scores" in wire else None,
            Explanation.from_wire(wire["explanation"]) if "explanation" in wire else None,
        )


class VectorSource(NamedTuple):
    file: str
    """The file's name in the store."""
    field: str

    @classmethod
    def from_wire(cls, wire: Any) -> "VectorSource":
        return cls(wire["file"], wire["field"])


@dataclass(frozen=True)
class VectorInfo:
    file: str
    """The file's name in the store."""
    source: VectorSource
    """A JSON record file, and the field that holds each record's vector. That file keeps the index in step."""
    dimensions: int
    """How many numbers each vector has."""
    metric: Literal["cosine", "dot", "l2"]
    """What a score is: the `cosine`, by default; the `dot` product; or for `l2`, minus the distance."""
    record_count: int
    model: str | None = None
    """Your name for what made the vectors. `vfile/define` refuses another while any record has a vector."""

    @classmethod
    def from_wire(cls, wire: Any) -> "VectorInfo":
        return cls(
            wire["file"],
            VectorSource.from_wire(wire["source"]),
            wire["dimensions"],
            wire["metric"],
            wire["recordCount"],
            wire.get("model"),
        )


@dataclass(frozen=True)
class VectorHit:
    rid: int
    record: Any
    score: float
    included: dict[str, list[RecordEntry]] = field(default_factory=dict)

    @classmethod
    def from_wire(cls, wire: Any, codec: Codec) -> "VectorHit":
        return cls(wire["rid"], codec.decode(wire["record"]), wire["score"], decode_included(wire))


@dataclass(frozen=True)
class ListedFile:
    file: str
    """The file's name in the store."""
    kind: Literal["key", "vfile", "index", "text"] | Any
    size_bytes: int
    count: int
    """Its keys, records or pairs; for a text, vector or trigram index, the records in it."""
    settings: dict[str, Any]

    @classmethod
    def from_wire(cls, wire: Any) -> "ListedFile":
        return cls(
            wire["file"],
            wire["kind"],
            wire["sizeBytes"],
            wire["count"],
            other_fields(wire, {"file", "kind", "sizeBytes", "count"}),
        )


@dataclass(frozen=True)
class Reindexing:
    indexes: list[str]
    """The names of those that were built."""

    @classmethod
    def from_wire(cls, wire: Any) -> "Reindexing":
        return cls(wire["indexes"])


@dataclass(frozen=True)
class CacheStats:
    capacity_bytes: int
    used_bytes: int
    hits: int
    misses: int
    evictions: int

    @classmethod
    def from_wire(cls, wire: Any) -> "CacheStats":
        return cls(wire["capacityBytes"], wire["usedBytes"], wire["hits"], wire["misses"], wire["evictions"])


@dataclass(frozen=True)
class FuzzyCacheStats:
    capacity_bytes: int
    used_bytes: int

    @classmethod
    def from_wire(cls, wire: Any) -> "FuzzyCacheStats":
        return cls(wire["capacityBytes"], wire["usedBytes"])


@dataclass(frozen=True)
class StoreStats:
    cache: CacheStats
    fuzzy_cache: FuzzyCacheStats
    open_files: int
    """Data files that hold a descriptor now."""
    cursors: int
    """Cursors on all connections."""
    log_bytes: int
    held_bytes: int
    """Space kept from reuse for snapshots and long reads."""
    connections: int
    owner_process_id: int
    """The daemon that has the files open."""

    @classmethod
    def from_wire(cls, wire: Any) -> "StoreStats":
        return cls(
            CacheStats.from_wire(wire["cache"]),
            FuzzyCacheStats.from_wire(wire["fuzzyCache"]),
            wire["openFiles"],
            wire["cursors"],
            wire["logBytes"],
            wire["heldBytes"],
            wire["connections"],
            wire["ownerProcessId"],
        )


@dataclass(frozen=True)
class Problem:
    file: str
    sector: int
    message: str

    @classmethod
    def from_wire(cls, wire: Any) -> "Problem":
        return cls(wire["file"], wire["sector"], wire["message"])


@dataclass(frozen=True)
class Verification:
    ok: bool
    problems: list[Problem]

    @classmethod
    def from_wire(cls, wire: Any) -> "Verification":
        return cls(wire["ok"], [Problem.from_wire(item) for item in wire["problems"]])


@dataclass(frozen=True)
class Compaction:
    bytes_before: int
    bytes_after: int

    @classmethod
    def from_wire(cls, wire: Any) -> "Compaction":
        return cls(wire["bytesBefore"], wire["bytesAfter"])


@dataclass(frozen=True)
class TreeLevel:
    sectors: int
    cells: int
    used_bytes: int

    @classmethod
    def from_wire(cls, wire: Any) -> "TreeLevel":
        return cls(wire["sectors"], wire["cells"], wire["usedBytes"])


@dataclass(frozen=True)
class TreeShape:
    name: str
    entries: int
    levels: list[TreeLevel]
    """From the root down to the leaves."""

    @classmethod
    def from_wire(cls, wire: Any) -> "TreeShape":
        return cls(wire["name"], wire["entries"], [TreeLevel.from_wire(item) for item in wire["levels"]])


@dataclass(frozen=True)
class FileShape:
    file: str
    """The file's name in the store."""
    kind: Literal["key", "vfile", "index", "text"] | Any
    size_bytes: int
    sector_bytes: int
    free_sectors: int
    trees: list[TreeShape]

    @classmethod
    def from_wire(cls, wire: Any) -> "FileShape":
        return cls(
            wire["file"],
            wire["kind"],
            wire["sizeBytes"],
            wire["sectorBytes"],
            wire["freeSectors"],
            [TreeShape.from_wire(item) for item in wire["trees"]],
        )


@dataclass(frozen=True)
class Progress:
    kind: Literal["begin", "report", "end"]
    title: str | None = None
    cancellable: bool | None = None
    message: str | None = None
    percentage: int | None = None

    @classmethod
    def from_wire(cls, wire: Any) -> "Progress":
        return cls(
            wire["kind"],
            wire.get("title"),
            wire.get("cancellable"),
            wire.get("message"),
            wire.get("percentage"),
        )
