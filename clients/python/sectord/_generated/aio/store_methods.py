# Generated from protocol/ by `npm run generate`. Do not edit.
"""The calls that only a store has."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from ..._parameters import as_optional_list, given
from ..._queries import encode_settings
from ..._sources import encode_source, encode_text_source
from ...aio.client import ProgressListener
from ...aio.files import DefinedFile, Index, KeyFile, RecordFile, TextIndex, VectorIndex
from ...aio.remote import Remote
from ...aio.waiting import Answer
from ..types import Compaction, Reindexing, StoreStats, ValueType


class StoreMethods(Remote):
    def create_key_file(
        self,
        file: str,
        recs_per_key: Literal["one", "many"],
        *,
        key_length: int | None = None,
        if_missing: bool | None = None,
    ) -> Answer[KeyFile]:
        """Creates and attaches a key file. Its settings are fixed for good. `key_length` is 1024 unless given.
        Classic name: Create.
        """
        params = given(file=file, recsPerKey=recs_per_key, keyLength=key_length, ifMissing=if_missing)
        return self._call("key/create", params, lambda wire: KeyFile(self._client, wire))

    def create_record_file(
        self,
        file: str,
        encoding: Literal["bytes", "text", "json"],
        *,
        if_missing: bool | None = None,
        binary: bool = False,
    ) -> Answer[RecordFile]:
        """Creates and attaches a record file. Classic name: the Create Wizard."""
        params = given(file=file, encoding=encoding, ifMissing=if_missing)
        return self._call("vfile/create", params, lambda wire: RecordFile(self._client, wire, binary))

    def define(
        self,
        file: str,
        *,
        key: str | Sequence[str] | None = None,
        indexes: Iterable[str | Mapping[str, Any]] | None = None,
        text: Mapping[str, Any] | None = None,
        vector: Mapping[str, Any] | None = None,
        trigrams: Iterable[str] | None = None,
        version: int | None = None,
        progress: ProgressListener | None = None,
    ) -> Answer[DefinedFile]:
        """Creates and attaches a JSON record file, and makes its indexes match the declaration. Call it at every
        start: when nothing differs it writes nothing. It drops only indexes that it made itself. `version` is 1
        unless given.
        """
        params = given(
            file=file,
            key=key,
            indexes=encode_settings(as_optional_list(indexes, "indexes"), "indexes"),
            text=encode_settings(text, "text"),
            vector=encode_settings(vector, "vector"),
            trigrams=as_optional_list(trigrams, "trigrams"),
            version=version,
        )
        return self._call("vfile/define", params, lambda wire: DefinedFile(self._client, wire), progress=progress)

    def file(self, file: str) -> Answer[DefinedFile]:
        """Attaches a JSON record file, and answers as the last `vfile/define` would now, but changes nothing."""
        params = {"file": file}
        return self._call("vfile/definition", params, lambda wire: DefinedFile(self._client, wire))

    def create_index(
        self,
        file: str,
        value_type: ValueType | None = None,
        *,
        max_length: int | None = None,
        source: tuple[str, str | Sequence[str]] | None = None,
        unique: bool | None = None,
        ignore_case: bool | None = None,
        ignore_accents: bool | None = None,
        if_missing: bool | None = None,
        progress: ProgressListener | None = None,
    ) -> Answer[Index]:
        """Creates an index. With `source`, it is built from the records, and without `value_type` it then takes any
        value. `max_length` is 1024 unless given. Classic name: CreateIndexFile.
        """
        params = given(
            file=file,
            valueType=value_type,
            maxLength=max_length,
            source=encode_source(source),
            unique=unique,
            ignoreCase=ignore_case,
            ignoreAccents=ignore_accents,
            ifMissing=if_missing,
        )
        return self._call("index/create", params, lambda wire: Index(self._client, wire), progress=progress)

    def create_text_index(
        self,
        file: str,
        source: tuple[str, str | Sequence[str]],
        *,
        weights: Iterable[float] | None = None,
        tokenizer: Literal["words", "code"] | None = None,
        language: Literal["english", "french", "german", "russian", "spanish"] | None = None,
        if_missing: bool | None = None,
        binary: bool = False,
        progress: ProgressListener | None = None,
    ) -> Answer[TextIndex]:
        """Creates a text index, and builds it from the records."""
        params = given(
            file=file,
            source=encode_text_source(source),
            weights=as_optional_list(weights, "weights"),
            tokenizer=tokenizer,
            language=language,
            ifMissing=if_missing,
        )
        return self._call("text/create", params, lambda wire: TextIndex(self._client, wire, binary), progress=progress)

    def create_vector_index(
        self,
        file: str,
        source: tuple[str, str],
        dimensions: int,
        *,
        metric: Literal["cosine", "dot", "l2"] | None = None,
        if_missing: bool | None = None,
        binary: bool = False,
        progress: ProgressListener | None = None,
    ) -> Answer[VectorIndex]:
        """Creates a vector index, and builds it from the records."""
        params = given(
            file=file,
            source=encode_source(source),
            dimensions=dimensions,
            metric=metric,
            ifMissing=if_missing,
        )
        return self._call(
            "vector/create",
            params,
            lambda wire: VectorIndex(self._client, wire, binary),
            progress=progress,
        )

    def delete_file(self, file: str, *, with_indexes: bool | None = None) -> Answer[None]:
        """Deletes a file of any kind, even a damaged one. A record file that has indexes needs `with_indexes`.
        Classic name: DeleteIndexFile.
        """
        params = given(file=file, withIndexes=with_indexes)
        return self._call("store/deleteFile", params)

    def reindex(self, file: str, *, progress: ProgressListener | None = None) -> Answer[Reindexing]:
        """Builds an index again from its records, or all the indexes of a record file. They may be damaged."""
        params = {"file": file}
        return self._call("store/reindex", params, Reindexing.from_wire, progress=progress)

    def stats(self) -> Answer[StoreStats]:
        """Counters of the cache, the log and the connections."""
        return self._call("store/stats", {}, StoreStats.from_wire)

    def checkpoint(self) -> Answer[None]:
        """Moves the log's commits into the data files."""
        return self._call("store/checkpoint", {})

    def compact(self, file: str | None = None, *, progress: ProgressListener | None = None) -> Answer[Compaction]:
        """Rewrites one file, or each in turn, without free space. Reads go on meanwhile, and writes wait."""
        params = given(file=file)
        return self._call("store/compact", params, Compaction.from_wire, progress=progress)

    def salvage(self, file: str) -> Answer[None]:
        """Accepts that a damaged log lost a file's last commits, and opens the file as it was before them."""
        params = {"file": file}
        return self._call("store/salvage", params)
