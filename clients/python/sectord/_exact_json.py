"""JSON that means the same to Python and to the daemon, whose numbers are all doubles."""

import json
import math
import re
from array import array
from collections.abc import Iterable
from typing import Any

from ._binary import wire_form
from ._generated.tables import MAX_JSON_NESTING
from ._refusals import invalid_parameter
from .errors import InvalidParams, LimitExceeded

MAX_SAFE_INTEGER = 2**53 - 1
# Leaves room for a batch and a list around a record. The daemon holds records to the exact limit.
_MAX_DEPTH = MAX_JSON_NESTING + 8
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"000000000")
_WIDE_NUMBER = b"0" * len(str(MAX_SAFE_INTEGER))
# `json` writes a wide integer as it is, and turns a key that is a number, a bool or None into a string.
_SIGNS_OF_CHANGE = (_WIDE_NUMBER, b'0":', b'"true":', b'"false":', b'"null":')
_SURROGATE_PAIR = re.compile("[\ud800-\udbff][\udc00-\udfff]")


def _int_or_double(digits: str) -> int | float:
    """The daemon prints the double 2**63 as 9223372036854776000, which as an int is another number."""
    number = int(digits)
    return number if abs(number) <= MAX_SAFE_INTEGER else float(digits)


def _binary_or_refuse(value: object) -> dict[str, str]:
    if (wire := wire_form(value)) is None:
        raise TypeError(type(value).__name__)
    return wire


_STYLE: dict[str, Any] = {"ensure_ascii": False, "allow_nan": False, "check_circular": False, "separators": (",", ":")}
_encode = json.JSONEncoder(**_STYLE).encode
_encode_with_binary = json.JSONEncoder(**_STYLE, default=_binary_or_refuse).encode
_decode = json.JSONDecoder().raw_decode
_decode_wide = json.JSONDecoder(parse_int=_int_or_double).raw_decode


def parse(data: bytes) -> Any:
    may_hold_wide_integer = _WIDE_NUMBER in data.translate(_DIGITS_TO_ZERO)
    return (_decode_wide if may_hold_wide_integer else _decode)(data.decode())[0]


def serialize(params: dict[str, Any], holds_binary: bool = False) -> bytes:
    """Refuses a value that would not come back as it went in. A few passes in C spare most calls a walk in Python."""
    try:
        text = (_encode_with_binary if holds_binary else _encode)(params)
    except (TypeError, ValueError, RecursionError) as error:
        _check(params, holds_binary)
        raise InvalidParams(f"The parameters cannot be written as JSON: {error}") from None
    try:
        data = text.encode()
    except UnicodeEncodeError:
        _check(params, holds_binary)
        # Python's escape for a lone surrogate is JSON's too.
        return text.encode(errors="backslashreplace")
    if any(map(data.translate(_DIGITS_TO_ZERO).__contains__, _SIGNS_OF_CHANGE)):
        _check(params, holds_binary)
    return data


def _check(params: dict[str, Any], holds_binary: bool) -> None:
    if flaw := _find_flaw(params, 0, holds_binary):
        path, problem = flaw
        raise invalid_parameter(path.removeprefix(".") or "params", problem) from None


def _find_flaw(value: object, depth: int, holds_binary: bool) -> tuple[str, str] | None:
    """The path to the flaw, and what it is."""
    if not isinstance(value, (dict, list, tuple)):
        problem = _problem_of_scalar(value)
        if problem and wire_form(value):
            remedy = "Convert it first, or use a file from define() or one opened with binary=True"
            problem = None if holds_binary else _not_json(value, remedy)
        return ("", problem) if problem else None
    if depth > _MAX_DEPTH:
        message = f"A value contains itself, or is over the JSON nesting limit of {MAX_JSON_NESTING}. Flatten it."
        raise LimitExceeded(message, limit="nesting") from None
    is_object = isinstance(value, dict)
    members: Iterable[tuple[Any, Any]] = value.items() if isinstance(value, dict) else enumerate(value)
    for key, member in members:
        if is_object and not isinstance(key, str):
            return "", f"has the key {key!r}, and a JSON key is a string. Convert it first"
        if is_object and not key.isascii() and (problem := _problem_of_scalar(key)):
            return "", f"has the key {key!r}, and that {problem}"
        if member.isascii() if type(member) is str else type(member) is int and abs(member) <= MAX_SAFE_INTEGER:
            continue
        if flaw := _find_flaw(member, depth + 1, holds_binary):
            return (f".{key}" if is_object else f"[{key}]") + flaw[0], flaw[1]
    return None


def _problem_of_scalar(value: object) -> str | None:
    if isinstance(value, int):
        if abs(value) <= MAX_SAFE_INTEGER:
            return None
        return "is an integer past 2^53-1, which JSON would round. Pass a string to keep it, or a float to round it"
    if isinstance(value, float):
        return None if math.isfinite(value) else f"is {value}, which JSON cannot hold"
    if isinstance(value, str) and _SURROGATE_PAIR.search(value):
        return "holds a pair of surrogates, which JSON would join into one character. Join them first"
    if value is None or isinstance(value, str):
        return None
    if isinstance(value, array) or getattr(value, "ndim", 0) != 0:
        return _not_json(value, 'Convert it first: a vector is one row of float32, as from astype("float32")')
    return _not_json(value, "Convert it first")


def _not_json(value: object, remedy: str) -> str:
    return f"is of type {type(value).__name__}, which JSON cannot hold. {remedy}"
