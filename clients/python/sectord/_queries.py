"""Brings the parts of a query into the protocol's form. What is ill-formed passes, for the daemon to refuse."""

from collections.abc import Mapping, Sequence
from typing import Any

from ._binary import encode_vector
from ._codecs import PLAIN, Codec
from ._exact_json import MAX_SAFE_INTEGER
from ._names import camel_case
from ._parameters import as_list, given
from ._refusals import invalid_parameter

_COMPARISONS = frozenset({"eq", "ne", "lt", "le", "gt", "ge"})


def _in_wire_spelling(members: Mapping[Any, Any], field: str) -> dict[str, Any]:
    """`in_` and `from_` are for those who write the keywords as arguments."""
    spelled = {camel_case(str(name).removesuffix("_")): member for name, member in members.items()}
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
        elif name == "in" and isinstance(operand, Mapping):
            encoded[name] = encode_settings(operand, f"{field}.in")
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
        elif field == "$text" and isinstance(member, Mapping) and "query" in member:
            # Without its query, even one that is None, it would be a match on a field.
            encoded[field] = {**encode_settings(member, inner), "query": member["query"]}
        else:
            encoded[field] = encode_where(member, inner) if field == "$not" else encode_match(member, PLAIN, inner)
    return encoded


def encode_order(order_by: Any) -> Any:
    if order_by is None or isinstance(order_by, str):
        return order_by
    if isinstance(order_by, Mapping):
        return _in_wire_spelling(order_by, "order_by")
    if not isinstance(order_by, Sequence):
        raise invalid_parameter("order_by", "must be a field, an item, or a list of them")
    return [_in_wire_spelling(item, "order_by") if isinstance(item, Mapping) else item for item in order_by]


def encode_limit(limit: Any) -> Any:
    """`math.inf` means all, and JSON has no such number."""
    return min(limit, MAX_SAFE_INTEGER) if isinstance(limit, (int, float)) else limit


def encode_settings(settings: Any, path: str) -> Any:
    """A dict of named parameters, such as a subquery or an index's declaration, or a list of those."""
    if isinstance(settings, (list, tuple)):
        return [encode_settings(item, f"{path}[{n}]") for n, item in enumerate(settings)]
    if not isinstance(settings, Mapping):
        return settings
    members = given(**_in_wire_spelling(settings, path))
    return {name: _encode_setting(name, member, f"{path}.{name}") for name, member in members.items()}


def _encode_setting(name: str, member: Any, path: str) -> Any:
    match name:
        case "where":
            return encode_where(member, path)
        case "orderBy":
            return encode_order(member)
        case "limit":
            return encode_limit(member)
        case "vector":
            return encode_vector(member)
        case "select":
            return as_list(member, path)
    return encode_settings(member, path)


def encode_named(named: Any, path: str) -> Any:
    """Settings under names of the caller's own, which keep their spelling."""
    if not isinstance(named, Mapping):
        return named
    return {name: encode_settings(settings, f"{path}.{name}") for name, settings in named.items()}


def encode_after(after: tuple[int, Any] | None, order_by: Any) -> dict[str, Any] | None:
    """Members that the order cannot reach stay behind, since they may be large."""
    if after is None:
        return None
    if not isinstance(after, (tuple, list)) or len(after) != 2:
        raise invalid_parameter("after", "must be an entry of an earlier page: a pair of an id and a record")
    items = [order_by] if isinstance(order_by, (str, Mapping)) else order_by or []
    fields = [str(item.get("field") if isinstance(item, Mapping) else item) for item in items]
    rid, record = after
    if isinstance(record, dict):
        record = {name: member for name, member in record.items() if any(f.startswith(name) for f in fields)}
    return {"rid": rid, "record": record if fields else None}


def encode_after_line(after: Any, order_by: Any) -> dict[str, Any] | None:
    if after is None:
        return None
    if not all(hasattr(after, name) for name in ("rid", "record", "line")):
        raise invalid_parameter("after", "must be a line of an earlier page")
    return {**(encode_after((after.rid, after.record), order_by) or {}), "line": after.line}
