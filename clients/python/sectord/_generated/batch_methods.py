# Generated from protocol/ by `npm run generate`. Do not edit.
"""The calls on files, queued in a batch."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, overload

from .._binary import encode_vector
from .._defined_indexes import DefinedIndexes
from .._parameters import as_list, as_optional_list, given
from .._queries import (
    encode_after,
    encode_after_line,
    encode_limit,
    encode_match,
    encode_named,
    encode_order,
    encode_settings,
    encode_where,
)
from .._queued import Queued, Queuing
from .._rows import decode_entries, decode_groups
from .types import (
    CompoundGroup,
    Condition,
    FoundValue,
    GrepLine,
    Group,
    IndexEntry,
    IndexInfo,
    IndexValue,
    KeyEntry,
    KeyFileInfo,
    KeyHit,
    Match,
    OrderBy,
    QueryPlan,
    RecordEntry,
    RecordFileInfo,
    RecordHit,
    Replaced,
    TextHit,
    TextInfo,
    ValueHit,
    Vector,
    VectorHit,
    VectorInfo,
    Where,
)


class KeyFileInBatch(Queuing):
    def info(self) -> Queued[KeyFileInfo]:
        """The file's settings and key count. Classic name: the properties."""
        return self._call("key/info", {}, KeyFileInfo.from_wire)

    def detach(self) -> Queued[None]:
        """Ends this connection's use of the file. Classic name: DetachFile."""
        return self._call("key/detach", {})

    def exist(self, key: str) -> Queued[bool]:
        """Whether the key is there. Classic name: ExistKey."""
        params = {"key": key}
        return self._call("key/exist", params)

    def find(self, key: str) -> Queued[str]:
        """The first key at or after `key`, or `""`. Classic name: FindKey."""
        params = {"key": key}
        return self._call("key/find", params)

    def first(self) -> Queued[str]:
        """The lowest key, or `""`. Classic name: FirstKey."""
        return self._call("key/first", {})

    def last(self) -> Queued[str]:
        """The highest key, or `""`. Classic name: LastKey."""
        return self._call("key/last", {})

    def next(self, key: str) -> Queued[str]:
        """The nearest key after `key`, which need not exist, or `""`. Classic name: NextKey."""
        params = {"key": key}
        return self._call("key/next", params)

    def prev(self, key: str) -> Queued[str]:
        """The nearest key before `key`, which need not exist, or `""`. Classic name: PrevKey."""
        params = {"key": key}
        return self._call("key/prev", params)

    def insert(self, key: str) -> Queued[bool]:
        """Adds a non-empty key under a new id. `False` if it is there already. Classic name: InsertKey."""
        params = {"key": key}
        return self._call("key/insert", params)

    def delete(self, key: str, *, if_empty: bool | None = None) -> Queued[bool]:
        """Removes a key and its record ids. `False` if it is missing, or if `if_empty` is set and it has record ids.
        Classic name: DeleteKey.
        """
        params = given(key=key, ifEmpty=if_empty)
        return self._call("key/delete", params)

    def change(self, old_key: str, new_key: str) -> Queued[bool]:
        """Renames a key, keeping its id and record ids. `False` if `old_key` is missing or `new_key` exists. Classic
        name: ChangeKey.
        """
        params = {"oldKey": old_key, "newKey": new_key}
        return self._call("key/change", params)

    def get_key_id(self, key: str) -> Queued[int]:
        """The key's id, or `-1`. Classic name: GetKeyID."""
        params = {"key": key}
        return self._call("key/getKeyId", params)

    def get_key(self, key_id: int) -> Queued[str]:
        """The key with this id, or `""`. Classic name: GetKey."""
        params = {"keyId": key_id}
        return self._call("key/getKey", params)

    def get_rec_id_count(self, key: str) -> Queued[int]:
        """How many record ids the key holds; `0` if it is missing. Classic name: GetRecIDCount."""
        params = {"key": key}
        return self._call("key/getRecIdCount", params)

    def include_rec_id(self, key: str, rid: int) -> Queued[bool]:
        """Adds a record id to a key. `False` if the key is missing, or if it holds any id in a `"one"` file. Classic
        name: IncludeRecID.
        """
        params = {"key": key, "rid": rid}
        return self._call("key/includeRecId", params)

    def remove_rec_id(self, key: str, rid: int) -> Queued[bool]:
        """Takes a record id from a key. `True` whenever the key exists. Classic name: RemoveRecID."""
        params = {"key": key, "rid": rid}
        return self._call("key/removeRecId", params)

    def get_rec_id(self, key: str, n: int | None = None) -> Queued[int]:
        """The key's n-th record id, counted from 1, or `-1`. A `"one"` file ignores `n`. `n` is 1 unless given.
        Classic name: GetRecID.
        """
        params = given(key=key, n=n)
        return self._call("key/getRecId", params)

    def get_rec_ids(self, key: str, *, offset: int | None = None, limit: float | None = None) -> Queued[list[int]]:
        """The key's record ids, ascending; all of them unless `limit` is given."""
        params = given(key=key, offset=offset, limit=encode_limit(limit))
        return self._call("key/getRecIds", params)

    def include_many(self, entries: Iterable[tuple[str, int]]) -> Queued[int]:
        """Adds `[key, rid]` pairs, inserting missing keys. Answers how many ids were added."""
        params = {"entries": as_list(entries, "entries")}
        return self._call("key/includeMany", params)

    def scan(
        self,
        match: Match | None = None,
        *,
        offset: int | None = None,
        limit: float | None = None,
        reverse: bool | None = None,
    ) -> Queued[list[KeyEntry]]:
        """A page of the keys that meet `match`, in order. `limit` is 1000 unless given."""
        params = given(
            match=encode_match(match, self._codec),
            offset=offset,
            limit=encode_limit(limit),
            reverse=reverse,
        )
        return self._call(
            "key/scan",
            params,
            lambda wire: self._codec.decode_rows(KeyEntry, wire, "key", "keyId", "recIdCount"),
        )

    def count(self, match: Match | None = None) -> Queued[int]:
        """How many keys meet `match`."""
        params = given(match=encode_match(match, self._codec))
        return self._call("key/count", params)

    def rank(self, key: str) -> Queued[int]:
        """How many keys sort before `key`."""
        params = {"key": key}
        return self._call("key/rank", params)

    def fuzzy(self, query: str, *, limit: float | None = None, typos: bool | None = None) -> Queued[list[KeyHit]]:
        """The keys that have the query's characters in order, best first. `limit` is 50 unless given."""
        params = given(query=query, limit=encode_limit(limit), typos=typos)
        return self._call("key/fuzzy", params, lambda wire: [KeyHit.from_wire(item) for item in wire])


class RecordFileInBatch(Queuing):
    def info(self) -> Queued[RecordFileInfo]:
        """The file's encoding, sector size and record count. Classic name: BlockSiz, RecordCount."""
        return self._call("vfile/info", {}, RecordFileInfo.from_wire)

    def detach(self) -> Queued[None]:
        """Ends this connection's use of the file. Classic name: DetachFile."""
        return self._call("vfile/detach", {})

    def exist(self, rid: int) -> Queued[bool]:
        """Whether the id is in use. Classic name: Exist."""
        params = {"rid": rid}
        return self._call("vfile/exist", params)

    def get_buf_size(self, rid: int) -> Queued[int]:
        """The record's length in bytes, or `-1`. A JSON record is measured as compact UTF-8 text. Classic name:
        GetBufSize.
        """
        params = {"rid": rid}
        return self._call("vfile/getBufSize", params)

    def fetch(self, rid: int) -> Queued[Any]:
        """The record, or `None`. Classic name: Fetch."""
        params = {"rid": rid}
        return self._call("vfile/fetch", params, self._codec.decode)

    def insert(self, rid: int, record: Any) -> Queued[bool]:
        """Stores a new record. `False` if the id is in use. Classic name: Insert."""
        params = {"rid": rid, "record": self._codec.encode(record, "record")}
        return self._call("vfile/insert", params)

    def restore(self, rid: int, record: Any) -> Queued[bool]:
        """Replaces a record with one of any size. `False` if the id is not in use. Classic name: Restore."""
        params = {"rid": rid, "record": self._codec.encode(record, "record")}
        return self._call("vfile/restore", params)

    def delete(self, rid: int) -> Queued[bool]:
        """Removes the record with this id. `False` if the id is not in use. Classic name: Delete."""
        params = {"rid": rid}
        return self._call("vfile/delete", params)

    def delete_by_key(self, key: float | str | bool | Sequence[float | str | bool]) -> Queued[bool]:
        """Removes the record that `get` gives for this key. `False` if there is none."""
        params = {"key": key}
        return self._call("vfile/delete", params)

    def append(self, records: Iterable[Any]) -> Queued[list[int]]:
        """Stores records under new ids, above every id the file ever used, and answers those ids."""
        params = {"records": self._codec.encode_all(as_list(records, "records"), "records")}
        return self._call("vfile/append", params)

    def fetch_many(self, rids: Iterable[int]) -> Queued[list[Any]]:
        """The records, with `None` for each missing one."""
        params = {"rids": as_list(rids, "rids")}
        return self._call("vfile/fetchMany", params, self._codec.decode_all)

    def delete_where(self, where: Where) -> Queued[int]:
        """Removes the records that meet `where`, which must not be empty, and answers how many."""
        params = {"where": encode_where(where)}
        return self._call("vfile/deleteWhere", params)

    def replace_where(
        self,
        where: Where,
        records: Iterable[Any],
        *,
        key: str | Sequence[str] | None = None,
        merge: bool | None = None,
    ) -> Queued[Replaced]:
        """Puts `records` in place of those that meet `where`, which must not be empty. It writes only what differs,
        and a record that stays keeps its id.
        """
        params = given(
            where=encode_where(where),
            records=self._codec.encode_all(as_list(records, "records"), "records"),
            key=key,
            merge=merge,
        )
        return self._call("vfile/replaceWhere", params, Replaced.from_wire)

    def put(
        self,
        records: Iterable[Any],
        *,
        key: str | Sequence[str] | None = None,
        merge: bool | None = None,
        if_absent: bool | None = None,
    ) -> Queued[list[int]]:
        """Replaces the record that has each record's key, keeping its id, or else appends it. Answers the ids."""
        params = given(
            records=self._codec.encode_all(as_list(records, "records"), "records"),
            key=key,
            merge=merge,
            ifAbsent=if_absent,
        )
        return self._call("vfile/put", params)

    def get(self, key: float | str | bool | Sequence[float | str | bool]) -> Queued[Any]:
        """The record with this value of the key that `vfile/define` declared, or `None`."""
        params = {"key": key}
        return self._call("vfile/get", params, self._codec.decode)

    def update_where(
        self,
        where: Where,
        *,
        set: Mapping[str, Any] | None = None,
        unset: Iterable[str] | None = None,
        add: Mapping[str, Any] | None = None,
    ) -> Queued[int]:
        """Changes fields of the records that meet `where`, which must not be empty, and answers how many met it."""
        params = given(where=encode_where(where), set=set, unset=as_optional_list(unset, "unset"), add=add)
        return self._call("vfile/updateWhere", params)

    def clear(self) -> Queued[int]:
        """Removes every record, and answers how many. The indexes stay, and ids are not used again."""
        return self._call("vfile/clear", {})

    def query(
        self,
        where: Where | None = None,
        *,
        order_by: OrderBy | None = None,
        select: Iterable[str] | None = None,
        after: tuple[int, Any] | None = None,
        offset: int | None = None,
        limit: float | None = None,
        reverse: bool | None = None,
        per: Mapping[str, Any] | None = None,
        include: Mapping[str, Any] | None = None,
    ) -> Queued[list[RecordEntry]]:
        """A page of the records that meet `where`. Without `where` and `order_by` it pages through a file of any
        encoding. `limit` is 1000 unless given.
        """
        params = given(
            where=encode_where(where),
            orderBy=encode_order(order_by),
            select=as_optional_list(select, "select"),
            after=encode_after(after, order_by),
            offset=offset,
            limit=encode_limit(limit),
            reverse=reverse,
            per=encode_settings(per, "per"),
            include=encode_named(include, "include"),
        )
        return self._call("vfile/query", params, lambda wire: decode_entries(wire, self._codec))

    def count(self, where: Where | None = None) -> Queued[int]:
        """How many records meet `where`."""
        params = given(where=encode_where(where))
        return self._call("vfile/count", params)

    @overload
    def group(
        self,
        by: str,
        where: Where | None = None,
        *,
        offset: int | None = None,
        limit: float | None = None,
        reverse: bool | None = None,
        totals: Mapping[str, Any] | None = None,
        order_by: str | None = None,
    ) -> Queued[list[Group]]: ...
    @overload
    def group(
        self,
        by: list[str] | tuple[str, ...] | None = None,
        where: Where | None = None,
        *,
        offset: int | None = None,
        limit: float | None = None,
        reverse: bool | None = None,
        totals: Mapping[str, Any] | None = None,
        order_by: str | None = None,
    ) -> Queued[list[CompoundGroup]]: ...
    def group(
        self,
        by: str | Sequence[str] | None = None,
        where: Where | None = None,
        *,
        offset: int | None = None,
        limit: float | None = None,
        reverse: bool | None = None,
        totals: Mapping[str, Any] | None = None,
        order_by: str | None = None,
    ) -> Queued[Any]:
        """Counts and totals of the records that meet `where`, for each string, number or boolean in `by`. `limit` is
        1000 unless given. `order_by` is value unless given.
        """
        params = given(
            by=by,
            where=encode_where(where),
            offset=offset,
            limit=encode_limit(limit),
            reverse=reverse,
            totals=encode_named(totals, "totals"),
            orderBy=order_by,
        )
        return self._call("vfile/group", params, lambda wire: decode_groups(wire, by))

    def explain(
        self,
        where: Where | None = None,
        *,
        order_by: OrderBy | None = None,
        select: Iterable[str] | None = None,
        after: tuple[int, Any] | None = None,
        offset: int | None = None,
        limit: float | None = None,
        reverse: bool | None = None,
        per: Mapping[str, Any] | None = None,
        include: Mapping[str, Any] | None = None,
    ) -> Queued[QueryPlan]:
        """How `vfile/query` would find its answer. `limit` is 1000 unless given."""
        params = given(
            where=encode_where(where),
            orderBy=encode_order(order_by),
            select=as_optional_list(select, "select"),
            after=encode_after(after, order_by),
            offset=offset,
            limit=encode_limit(limit),
            reverse=reverse,
            per=encode_settings(per, "per"),
            include=encode_named(include, "include"),
        )
        return self._call("vfile/explain", params, QueryPlan.from_wire)

    def fuzzy(
        self,
        field: str,
        query: str,
        where: Where | None = None,
        *,
        limit: float | None = None,
        typos: bool | None = None,
        select: Iterable[str] | None = None,
        include: Mapping[str, Any] | None = None,
        offset: int | None = None,
        per: Mapping[str, Any] | None = None,
        boost: Iterable[Mapping[str, Any]] | None = None,
    ) -> Queued[list[RecordHit]]:
        """The records whose `field` has the query's characters in order, best first. A bound index makes it fast.
        `limit` is 50 unless given.
        """
        params = given(
            field=field,
            query=query,
            limit=encode_limit(limit),
            typos=typos,
            where=encode_where(where),
            select=as_optional_list(select, "select"),
            include=encode_named(include, "include"),
            offset=offset,
            per=encode_settings(per, "per"),
            boost=encode_settings(as_optional_list(boost, "boost"), "boost"),
        )
        return self._call("vfile/fuzzy", params, lambda wire: [RecordHit.from_wire(item, self._codec) for item in wire])

    def grep(
        self,
        field: str,
        pattern: str,
        where: Where | None = None,
        *,
        regex: bool | None = None,
        ignore_case: bool | None = None,
        whole_word: bool | None = None,
        context: int | None = None,
        per_record: int | None = None,
        order_by: OrderBy | None = None,
        select: Iterable[str] | None = None,
        include: Mapping[str, Any] | None = None,
        limit: float | None = None,
        after: GrepLine | None = None,
    ) -> Queued[list[GrepLine]]:
        """The lines of a field that match a pattern, by record and then by line. Without `select`, a record has
        every member but that field. `limit` is 1000 unless given.
        """
        params = given(
            field=field,
            pattern=pattern,
            regex=regex,
            ignoreCase=ignore_case,
            wholeWord=whole_word,
            context=context,
            perRecord=per_record,
            where=encode_where(where),
            orderBy=encode_order(order_by),
            select=as_optional_list(select, "select"),
            include=encode_named(include, "include"),
            limit=encode_limit(limit),
            after=encode_after_line(after, order_by),
        )
        return self._call("vfile/grep", params, lambda wire: [GrepLine.from_wire(item, self._codec) for item in wire])


class IndexInBatch(Queuing):
    def info(self) -> Queued[IndexInfo]:
        """The index's settings and its number of pairs."""
        return self._call("index/info", {}, IndexInfo.from_wire)

    def insert(self, lr: int, value: IndexValue) -> Queued[bool]:
        """Adds a pair. `False` if it was there. Classic name: InsertValueInBTree."""
        params = {"lr": lr, "value": self._codec.encode(value, "value")}
        return self._call("index/insert", params)

    def insert_many(self, entries: Iterable[tuple[int, IndexValue]]) -> Queued[int]:
        """Adds `[lr, value]` pairs, and answers how many were new."""
        params = {"entries": self._codec.encode_pairs(as_list(entries, "entries"), "entries")}
        return self._call("index/insertMany", params)

    def delete(self, lr: int, value: IndexValue) -> Queued[int]:
        """Removes a pair, or with `lr` 0 every pair with that value. Answers how many. Classic name:
        DeleteValueFromBTree.
        """
        params = {"lr": lr, "value": self._codec.encode(value, "value")}
        return self._call("index/delete", params)

    def levels(self) -> Queued[int]:
        """The tree's height, at least 1. Classic name: NumberOfBTreeLevels."""
        return self._call("index/levels", {})

    def find_lr(self, lr: int) -> Queued[FoundValue]:
        """The lowest value paired with `lr`. This scans the index. Classic name: FindLrNumInBTree."""
        params = {"lr": lr}
        return self._call("index/findLr", params, lambda wire: FoundValue.from_wire(wire, self._codec))

    def get_values(self, cond: Condition, value: IndexValue | None = None) -> Queued[list[int]]:
        """The `lr` of each pair whose value meets `cond`, in index order. `EX` takes all, and needs no value.
        Classic name: GetValuesFromBTree.
        """
        params = given(cond=cond, value=self._codec.encode(value, "value"))
        return self._call("index/getValues", params)

    def get_range(
        self,
        low: IndexValue,
        low_cond: Condition,
        high: IndexValue,
        high_cond: Condition,
    ) -> Queued[list[int]]:
        """The `lr` of each pair between two bounds. Empty unless `low_cond` is `GE` or `GT`, and `high_cond` is `LE`
        or `LT`. Classic name: GetRangeFromBTree.
        """
        params = {
            "low": self._codec.encode(low, "low"),
            "lowCond": low_cond,
            "high": self._codec.encode(high, "high"),
            "highCond": high_cond,
        }
        return self._call("index/getRange", params)

    def get_substring(self, value: str, cond: Literal["ST", "EN", "CO"]) -> Queued[list[int]]:
        """The `lr` of each string that starts with (`ST`), ends with (`EN`) or contains (`CO`) `value`. Classic
        name: GetSubstringFromBTree.
        """
        params = {"value": value, "cond": cond}
        return self._call("index/getSubstring", params)

    def get_substring_at(self, value: str, position: int) -> Queued[list[int]]:
        """The `lr` of each string that has `value` at `position`, counted from 1 in code points. Classic name:
        GetSubstringAtPositionFromBTree.
        """
        params = {"value": value, "position": position}
        return self._call("index/getSubstringAt", params)

    def scan(
        self,
        match: Match | None = None,
        *,
        offset: int | None = None,
        limit: float | None = None,
        reverse: bool | None = None,
    ) -> Queued[list[IndexEntry]]:
        """A page of the pairs that meet `match`, in order. `limit` is 1000 unless given."""
        params = given(
            match=encode_match(match, self._codec),
            offset=offset,
            limit=encode_limit(limit),
            reverse=reverse,
        )
        return self._call("index/scan", params, lambda wire: self._codec.decode_rows(IndexEntry, wire, "lr", "value"))

    def count(self, match: Match | None = None) -> Queued[int]:
        """How many pairs meet `match`."""
        params = given(match=encode_match(match, self._codec))
        return self._call("index/count", params)

    def rank(self, value: IndexValue) -> Queued[int]:
        """How many pairs sort before `value`."""
        params = {"value": self._codec.encode(value, "value")}
        return self._call("index/rank", params)

    def fuzzy(self, query: str, *, limit: float | None = None, typos: bool | None = None) -> Queued[list[ValueHit]]:
        """The distinct strings that have the query's characters in order, best first, each with its number of pairs.
        `limit` is 50 unless given.
        """
        params = given(query=query, limit=encode_limit(limit), typos=typos)
        return self._call("index/fuzzy", params, lambda wire: [ValueHit.from_wire(item) for item in wire])


class TextIndexInBatch(Queuing):
    def info(self) -> Queued[TextInfo]:
        """The text index's settings and its number of records."""
        return self._call("text/info", {}, TextInfo.from_wire)

    def search(
        self,
        query: str,
        where: Where | None = None,
        *,
        mode: Literal["all", "any"] | None = None,
        prefix: bool | None = None,
        operators: bool | None = None,
        fields: Iterable[str] | None = None,
        typos: bool | None = None,
        select: Iterable[str] | None = None,
        snippet: bool | None = None,
        offset: int | None = None,
        limit: float | None = None,
        order_by: OrderBy | None = None,
        include: Mapping[str, Any] | None = None,
        similar: Mapping[str, Any] | None = None,
        per: Mapping[str, Any] | None = None,
        boost: Iterable[Mapping[str, Any]] | None = None,
        explain: bool | None = None,
    ) -> Queued[list[TextHit]]:
        """The records that have the words, best first by BM25, and then by id. `limit` is 20 unless given."""
        params = given(
            query=query,
            mode=mode,
            prefix=prefix,
            where=encode_where(where),
            operators=operators,
            fields=as_optional_list(fields, "fields"),
            typos=typos,
            select=as_optional_list(select, "select"),
            snippet=snippet,
            offset=offset,
            limit=encode_limit(limit),
            orderBy=encode_order(order_by),
            include=encode_named(include, "include"),
            similar=encode_settings(similar, "similar"),
            per=encode_settings(per, "per"),
            boost=encode_settings(as_optional_list(boost, "boost"), "boost"),
            explain=explain,
        )
        return self._call("text/search", params, lambda wire: [TextHit.from_wire(item, self._codec) for item in wire])

    def count(
        self,
        query: str,
        where: Where | None = None,
        *,
        mode: Literal["all", "any"] | None = None,
        prefix: bool | None = None,
        operators: bool | None = None,
        fields: Iterable[str] | None = None,
        typos: bool | None = None,
    ) -> Queued[int]:
        """How many records `text/search` would find."""
        params = given(
            query=query,
            mode=mode,
            prefix=prefix,
            where=encode_where(where),
            operators=operators,
            fields=as_optional_list(fields, "fields"),
            typos=typos,
        )
        return self._call("text/count", params)


class VectorIndexInBatch(Queuing):
    def info(self) -> Queued[VectorInfo]:
        """The vector index's settings, and how many records have a vector."""
        return self._call("vector/info", {}, VectorInfo.from_wire)

    def search(
        self,
        vector: Vector,
        where: Where | None = None,
        *,
        select: Iterable[str] | None = None,
        include: Mapping[str, Any] | None = None,
        limit: float | None = None,
        offset: int | None = None,
        min_score: float | None = None,
        per: Mapping[str, Any] | None = None,
    ) -> Queued[list[VectorHit]]:
        """The records with the nearest vectors, best first, and then by id. The answer is exact. `limit` is 10
        unless given.
        """
        params = given(
            vector=encode_vector(vector),
            where=encode_where(where),
            select=as_optional_list(select, "select"),
            include=encode_named(include, "include"),
            limit=encode_limit(limit),
            offset=offset,
            minScore=min_score,
            per=encode_settings(per, "per"),
        )
        return self._call(
            "vector/search",
            params,
            lambda wire: [VectorHit.from_wire(item, self._codec) for item in wire],
        )


class DefinedFileInBatch(RecordFileInBatch):
    _indexes: DefinedIndexes

    def search(
        self,
        query: str,
        where: Where | None = None,
        *,
        mode: Literal["all", "any"] | None = None,
        prefix: bool | None = None,
        operators: bool | None = None,
        fields: Iterable[str] | None = None,
        typos: bool | None = None,
        select: Iterable[str] | None = None,
        snippet: bool | None = None,
        offset: int | None = None,
        limit: float | None = None,
        order_by: OrderBy | None = None,
        include: Mapping[str, Any] | None = None,
        similar: Vector | Mapping[str, Any] | None = None,
        per: Mapping[str, Any] | None = None,
        boost: Iterable[Mapping[str, Any]] | None = None,
        explain: bool | None = None,
    ) -> Queued[list[TextHit]]:
        """The records that have the words, best first by BM25, and then by id. `limit` is 20 unless given."""
        params = given(
            query=query,
            mode=mode,
            prefix=prefix,
            where=encode_where(where),
            operators=operators,
            fields=as_optional_list(fields, "fields"),
            typos=typos,
            select=as_optional_list(select, "select"),
            snippet=snippet,
            offset=offset,
            limit=encode_limit(limit),
            orderBy=encode_order(order_by),
            include=encode_named(include, "include"),
            similar=self._indexes.encode_similar(similar),
            per=encode_settings(per, "per"),
            boost=encode_settings(as_optional_list(boost, "boost"), "boost"),
            explain=explain,
            file=self._indexes.name_of("text"),
        )
        return self._call("text/search", params, lambda wire: [TextHit.from_wire(item, self._codec) for item in wire])

    def nearest(
        self,
        vector: Vector,
        where: Where | None = None,
        *,
        select: Iterable[str] | None = None,
        include: Mapping[str, Any] | None = None,
        limit: float | None = None,
        offset: int | None = None,
        min_score: float | None = None,
        per: Mapping[str, Any] | None = None,
    ) -> Queued[list[VectorHit]]:
        """The records with the nearest vectors, best first, and then by id. The answer is exact. `limit` is 10
        unless given.
        """
        params = given(
            vector=encode_vector(vector),
            where=encode_where(where),
            select=as_optional_list(select, "select"),
            include=encode_named(include, "include"),
            limit=encode_limit(limit),
            offset=offset,
            minScore=min_score,
            per=encode_settings(per, "per"),
            file=self._indexes.name_of("vector"),
        )
        return self._call(
            "vector/search",
            params,
            lambda wire: [VectorHit.from_wire(item, self._codec) for item in wire],
        )
