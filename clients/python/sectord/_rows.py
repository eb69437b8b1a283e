"""The results of queries. Programs unpack them as pairs, so what a query may ask for besides is an attribute."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from ._codecs import PLAIN, Codec

_NOTHING: Mapping[str, Any] = MappingProxyType({})


class _RecordEntry(NamedTuple):
    rid: int
    record: Any


class RecordEntry(_RecordEntry):
    included: Mapping[str, list["RecordEntry"]] = _NOTHING
    """The records that `include` asked for."""

    @classmethod
    def from_wire(cls, wire: Any, codec: Codec) -> "RecordEntry":
        return decode_entries([dict(wire)], codec)[0]


class _Group(NamedTuple):
    value: float | str | bool
    count: int  # type: ignore[assignment]


class Group(_Group):
    totals: Mapping[str, Any] = _NOTHING
    """What `totals` asked for. Each is None if nothing counted."""

    @classmethod
    def from_wire(cls, wire: Any) -> "Group":
        return cls(wire["value"], wire["count"])


class _CompoundGroup(NamedTuple):
    value: Any
    count: int  # type: ignore[assignment]


class CompoundGroup(_CompoundGroup):
    """Its value is a tuple, with None for a missing field. Without `by` it is None."""

    totals: Mapping[str, Any] = _NOTHING
    """What `totals` asked for. Each is None if nothing counted."""


def decode_included(wire: Any) -> dict[str, list[RecordEntry]]:
    return {name: decode_entries(entries, PLAIN) for name, entries in wire.get("included", _NOTHING).items()}


def decode_entries(wires: list[Any], codec: Codec) -> list[RecordEntry]:
    entries = codec.decode_rows(RecordEntry, wires, "rid", "record")
    if wires and "included" in wires[0]:
        for entry, wire in zip(entries, wires, strict=True):
            entry.included = decode_included(wire)
    return entries


def decode_groups(wires: list[Any], by: object) -> list[Any]:
    groups: list[Any]
    if isinstance(by, str):
        groups = PLAIN.decode_rows(Group, wires, "value", "count")
    else:
        # A tuple can be a key of a dict, which a list cannot.
        groups = [CompoundGroup(None if by is None else tuple(wire["value"]), wire["count"]) for wire in wires]
    if wires and "totals" in wires[0]:
        for group, wire in zip(groups, wires, strict=True):
            group.totals = wire["totals"]
    return groups
