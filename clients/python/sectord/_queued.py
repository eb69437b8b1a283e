"""A call in a batch."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

from ._binary import decode_binary
from ._codecs import Codec
from ._exact_json import serialize
from ._file_kinds import AnyDefinedFile, File
from ._names import camel_case
from ._sources import IndexSource, encode_source
from .errors import InvalidRequest

T = TypeVar("T")

# The methods whose whole result is a record, or a list of records.
_RECORD_METHODS = ("vfile/fetch", "vfile/fetchMany", "vfile/get")
_CODED_FIELDS = ("value", "values", "record")


class Queued(Generic[T]):
    """Has its `result` once the batch has committed."""

    def __init__(self, method: str, params: dict[str, Any], decode: Callable[[Any], T] | None, codec: Codec) -> None:
        self._method = method
        self._json = b'{"method":"%b","params":%b' % (method.encode(), serialize(params, codec.holds_binary))
        self._expectation = b""
        self._decode = decode
        self._codec = codec
        self._is_sent = False
        self._answer: list[Any] = []

    @property
    def result(self) -> T:
        if not self._answer:
            raise InvalidRequest(f"{self._method} has no result until its batch has committed, at the block's end.")
        result: T = self._decode(self._answer[0]) if self._decode else self._answer[0]
        return result

    def expect(self, expected: T) -> "Queued[T]":
        """Fails the whole batch with `ExpectationFailed` unless this call answers `expected`."""
        if self._is_sent:
            raise InvalidRequest("expect() came after the batch's end. Call it inside the block.")
        wire = self._encode_result(expected, is_value=self._method in _RECORD_METHODS)
        self._expectation = b"," + serialize({"expect": wire}, self._codec.holds_binary)[1:-1]
        return self

    def _encode_result(self, result: Any, *, is_value: bool) -> Any:
        if isinstance(result, list):
            return [self._encode_result(item, is_value=is_value) for item in result]
        if is_value:
            return self._codec.encode(result, "expect")
        if isinstance(result, IndexSource):
            return encode_source(result)
        if isinstance(result, Mapping):
            return {name: self._encode_result(member, is_value=False) for name, member in result.items()}
        members = _members_of(result)
        if members is None:
            return result
        return {
            camel_case(field): self._encode_result(member, is_value=field in _CODED_FIELDS)
            for field, member in members.items()
        }


def _members_of(result: Any) -> dict[str, Any] | None:
    """The fields of one of the client's result classes, without the optional ones that the answer lacked."""
    if hasattr(result, "_fields"):
        return {**result._asdict(), **getattr(result, "__dict__", {})}
    if not dataclasses.is_dataclass(result):
        return None
    members = {}
    for field in dataclasses.fields(result):
        member = getattr(result, field.name)
        default = field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
        if member != default:
            members[field.name] = member
    return members


def seal(calls: list[Queued[Any]]) -> bytes:
    """The parameters of `store/batch`."""
    for call in calls:
        call._is_sent = True
    return b'{"calls":[%b]}' % b",".join([call._json + call._expectation + b"}" for call in calls])


def settle(calls: list[Queued[Any]], results: list[Any]) -> None:
    for call, result in zip(calls, results, strict=True):
        call._answer.append(decode_binary(result) if call._codec.holds_binary else result)


class Queuing:
    """The base of a file as a batch sees it."""

    def __init__(self, add: Callable[[Queued[Any]], None], file: File) -> None:
        self._add = add
        self._subject = {"file": file.file}
        self._codec = file._codec
        if isinstance(file, AnyDefinedFile):
            self._indexes = file._indexes

    def _call(self, method: str, params: dict[str, Any], decode: Callable[[Any], T] | None = None) -> Queued[T]:
        queued = Queued(method, {**self._subject, **params}, decode, self._codec)
        self._add(queued)
        return queued
