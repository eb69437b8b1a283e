"""The record file and the fields that an index is bound to."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ._parameters import as_list
from ._refusals import invalid_parameter


class IndexSource(NamedTuple):
    file: str
    """The record file's name."""
    field: str | tuple[str, ...]
    """A compound index has several."""

    @classmethod
    def from_wire(cls, wire: Any) -> "IndexSource":
        return cls(wire["file"], tuple(wire["fields"]) if "fields" in wire else wire["field"])


def encode_source(source: tuple[str, str | Sequence[str]] | None) -> Any:
    if source is None or isinstance(source, dict):
        return source
    if not isinstance(source, (tuple, list)) or len(source) != 2:
        raise invalid_parameter("source", "must be a pair: the record file's name, and a field or a list of fields")
    file, field = source
    return (
        {"file": file, "field": field}
        if isinstance(field, str)
        else {"file": file, "fields": as_list(field, "source[1]")}
    )


def encode_text_source(source: tuple[str, str | Sequence[str]]) -> Any:
    """A text index always has a list of fields."""
    wire = encode_source(source)
    return {"file": wire.get("file"), "fields": [wire["field"]]} if wire and "field" in wire else wire
