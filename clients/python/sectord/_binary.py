"""Binary values inside JSON records. On the wire they are `{"$bytes": base64}` and `{"$float32": base64}`."""

import sys
from array import array
from binascii import a2b_base64, b2a_base64
from collections.abc import Iterable, Mapping
from typing import Any

from ._parameters import as_list

Vector = Iterable[float] | Mapping[str, str]
"""A list of numbers, or a one-dimensional buffer of float32, such as `array("f")` or NumPy's."""

_FLOAT32_BYTES = 4
_BYTE_ORDER_OF_FLOAT32 = {"f": sys.byteorder, "@f": sys.byteorder, "=f": sys.byteorder, "<f": "little", ">f": "big"}


def _base64(data: bytes) -> str:
    return b2a_base64(data, newline=False).decode()


def _swapped(floats: bytes) -> bytes:
    swapped = array("f", floats)
    swapped.byteswap()
    return swapped.tobytes()


def _packed_floats(value: Any) -> dict[str, str] | None:
    try:
        view = memoryview(value)
    except (TypeError, ValueError):
        return None
    byte_order = _BYTE_ORDER_OF_FLOAT32.get(view.format)
    if view.ndim != 1 or byte_order is None:
        return None
    return {"$float32": _base64(view.tobytes() if byte_order == "little" else _swapped(view.tobytes()))}


def wire_form(value: Any) -> dict[str, str] | None:
    """None if the value is not binary."""
    if isinstance(value, (bytes, bytearray)) or (isinstance(value, memoryview) and value.format == "B"):
        return {"$bytes": _base64(bytes(value))}
    return _packed_floats(value)


def encode_vector(vector: Any) -> Any:
    if vector is None or isinstance(vector, dict):
        return vector
    # NumPy's own numbers are not Python's, and `tolist` makes them so.
    return _packed_floats(vector) or as_list(vector.tolist() if hasattr(vector, "tolist") else vector, "vector")


def may_hold_binary(json: bytes) -> bool:
    """A quick look at the text, which spares most answers a walk."""
    return b'$bytes"' in json or b'$float32"' in json


def decode_binary(wire: Any) -> Any:
    if type(wire) is list:
        return [decode_binary(element) for element in wire]
    if type(wire) is not dict:
        return wire
    decoded = _binary_value(wire) if len(wire) == 1 else None
    return {name: decode_binary(member) for name, member in wire.items()} if decoded is None else decoded


def _binary_value(wire: dict[str, Any]) -> "bytes | array[float] | None":
    [(name, text)] = wire.items()
    if name not in ("$bytes", "$float32") or not isinstance(text, str):
        return None
    try:
        data = a2b_base64(text)
    except ValueError:
        return None
    if _base64(data) != text:
        return None
    if name == "$bytes":
        return data
    if len(data) % _FLOAT32_BYTES != 0:
        return None
    return array("f", data if sys.byteorder == "little" else _swapped(data))
