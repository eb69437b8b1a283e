"""Brings the parts of a query into the protocol's form. What is ill-formed passes, for the daemon to refuse."""

from collections.abc import Mapping, Sequence
from typing import Any

from ._codecs import PLAIN, Codec
from ._names import camel_case
from ._parameters import as_list
from ._refusals import invalid_parameter

_COMPARISONS = frozenset({"eq", "ne", "lt", "le", "gt", "ge"})


def _in_wire_spelling(members: Mapping[Any, Any], field: str) -> dict[str, Any]:
    spelled = {"in" if name == "in_" else camel_case(str(name)): member for name, member in members.items()}
    if len(spelled) < len(members):
        raise invalid_parameter(field, "has one name under two spellings")
    return spelled


def encode_match(match: Any, codec: Codec, field: str = "match") -> Any:
    if not isinstance(match, Mapping):
        return match
    encoded = _in_wire_spelling(match, field)
    for name, operand in encoded.items():
        if name in _COMPARISONS:
            encoded[name] = codec.encode(operand, f"{field}.{name}")
        elif name == "in":
            encoded[name] = codec.encode_all(as_list(operand, f"{field}.in"), f"{field}.in")
    return encoded


def encode_where(where: Any, path: str = "where") -> Any:
    """Fields keep their spelling. Only the names of conditions change."""
    if not isinstance(where, Mapping):
        return where
    encoded: dict[str, Any] = {}
    for field, member in where.items():
        inner = f"{path}.{field}"
        if field in ("$and", "$or"):
            encoded[field] = [encode_where(each, f"{inner}[{n}]") for n, each in enumerate(as_list(member, inner))]
        else:
            encoded[field] = encode_where(member, inner) if field == "$not" else encode_match(member, PLAIN, inner)
    return encoded


def encode_order(order_by: Any) -> Any:
    if order_by is None or isinstance(order_by, str):
        return order_by
    if not isinstance(order_by, Sequence):
        raise invalid_parameter("order_by", "must be a field, or a list of fields and items")
    return [_in_wire_spelling(item, "order_by") if isinstance(item, Mapping) else item for item in order_by]


def encode_after(after: tuple[int, Any] | None, order_by: Any) -> dict[str, Any] | None:
    """Only the id and the fields of the order go back to the daemon, however large the record is."""
    if after is None:
        return None
    if not isinstance(after, (tuple, list)) or len(after) != 2:
        raise invalid_parameter("after", "must be an entry of an earlier page: a pair of an id and a record")
    items = [order_by] if isinstance(order_by, str) else order_by or []
    fields = [str(item.get("field") if isinstance(item, Mapping) else item) for item in items]
    return {"rid": after[0], "record": _part_of(after[1], fields) if fields else None}


def _part_of(value: Any, paths: list[str]) -> Any:
    """A copy of what these dotted paths can reach. A member's own name may hold dots."""
    if isinstance(value, list):
        return [_part_of(element, paths) for element in value]
    if not isinstance(value, dict):
        return value
    part = {}
    for name, member in value.items():
        rests = [path[len(name) + 1 :] for path in paths if path.startswith(f"{name}.")]
        if rests or name in paths:
            part[name] = _part_of(member, rests)
    return part
