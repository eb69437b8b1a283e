"""Between Python's values and the wire's, for each value type and record encoding."""

from binascii import a2b_base64, b2a_base64
from itertools import repeat
from operator import itemgetter
from typing import Any, TypeVar

from ._exact_json import MAX_SAFE_INTEGER
from ._refusals import invalid_parameter

Row = TypeVar("Row", bound=tuple[Any, ...])


class Codec:
    """For values that JSON holds as they are. What is ill-formed passes, for the daemon to refuse."""

    holds_binary = False
    """Whether JSON records may have `bytes` and `array("f")` inside."""

    def encode(self, value: Any, field: str) -> Any:  # noqa: ARG002
        return value

    def encode_all(self, values: list[Any], field: str) -> list[Any]:  # noqa: ARG002
        return values

    def encode_pairs(self, pairs: list[Any], field: str) -> list[Any]:  # noqa: ARG002
        return pairs

    def decode(self, wire: Any) -> Any:
        return wire

    def decode_all(self, wires: list[Any]) -> list[Any]:
        return wires

    def decode_rows(self, row_type: type[Row], wires: list[Any], *names: str) -> list[Row]:
        """Named tuples of these members, of which the last is the coded one. No Python code runs for each."""
        return list(map(tuple.__new__, repeat(row_type), map(itemgetter(*names), wires)))


class _JsonWithBinary(Codec):
    holds_binary = True


class _Decoding(Codec):
    def decode_all(self, wires: list[Any]) -> list[Any]:
        return list(map(self.decode, wires))

    def decode_rows(self, row_type: type[Row], wires: list[Any], *names: str) -> list[Row]:
        for wire in wires:
            wire[names[-1]] = self.decode(wire[names[-1]])
        return super().decode_rows(row_type, wires, *names)


class _Converting(_Decoding):
    def encode_all(self, values: list[Any], field: str) -> list[Any]:
        return [self.encode(value, f"{field}[{n}]") for n, value in enumerate(values)]

    def encode_pairs(self, pairs: list[Any], field: str) -> list[Any]:
        return [
            (pair[0], self.encode(pair[1], f"{field}[{n}][1]"))
            if isinstance(pair, (tuple, list)) and len(pair) == 2
            else pair
            for n, pair in enumerate(pairs)
        ]


class _Bytes(_Converting):
    def encode(self, value: Any, field: str) -> Any:
        if isinstance(value, (bytes, bytearray, memoryview)):
            return b2a_base64(bytes(value), newline=False).decode()
        if value is None:
            return None
        raise invalid_parameter(field, f"must be bytes, because the file holds bytes, and not {type(value).__name__}")

    def decode(self, wire: Any) -> Any:
        return None if wire is None else a2b_base64(wire)


class _Int64(_Converting):
    def encode(self, value: Any, field: str) -> Any:
        if not isinstance(value, int) or abs(value) <= MAX_SAFE_INTEGER:
            return value
        if not -(2**63) <= value < 2**63:
            raise invalid_parameter(field, "must be an int64, from -2^63 to 2^63-1")
        return str(int(value))

    def decode(self, wire: Any) -> Any:
        return None if wire is None else int(wire)


class _Float(_Decoding):
    """The daemon prints 2.0 as 2."""

    def decode(self, wire: Any) -> Any:
        return None if wire is None else float(wire)

    def decode_all(self, wires: list[Any]) -> list[Any]:
        return list(map(float, wires))


class _Compound(_Decoding):
    """A tuple can be a key of a dict, which a list cannot."""

    def decode(self, wire: Any) -> Any:
        return None if wire is None else tuple(wire)


PLAIN = Codec()
_CODECS = {"bytes": _Bytes(), "int64": _Int64(), "float32": _Float(), "float64": _Float()}


def codec_of(info: dict[str, Any], binary: bool) -> Codec:
    """The codec of the file that an `info` answer describes."""
    if binary and info.get("encoding", "json") == "json":
        return _JsonWithBinary()
    if info.get("valueType") == "any" and "fields" in info["source"]:
        return _Compound()
    return _CODECS.get(info.get("valueType") or info.get("encoding", ""), PLAIN)
