"""Brings the parameters that are not plain JSON into the protocol's form."""

import re
from collections.abc import Iterable, Mapping
from os import PathLike, fsdecode
from typing import Any

from ._refusals import invalid_parameter
from .errors import MethodNotFound

# A name goes into the request unescaped.
_METHOD_NAME = re.compile(r"[\w$./-]+", re.ASCII)
_SURROGATE = re.compile("[\ud800-\udfff]")


def given(**params: Any) -> dict[str, Any]:
    return {name: value for name, value in params.items() if value is not None}


def raw_params(method: str, params: Mapping[str, Any] | None) -> dict[str, Any]:
    if not isinstance(method, str) or not _METHOD_NAME.fullmatch(method):
        raise MethodNotFound(f"There is no method {method!r}. rpc.discover lists them all.")
    if params is not None and not isinstance(params, Mapping):
        raise invalid_parameter("params", "must be a dict, because parameters go by name")
    return dict(params or {})


def as_list(items: Iterable[Any], field: str) -> list[Any]:
    if isinstance(items, list):
        return items
    # These iterate, but over letters, numbers and keys that nobody meant as items.
    if isinstance(items, (str, bytes, bytearray, Mapping)) or not isinstance(items, Iterable):
        raise invalid_parameter(field, f"must be a list or another iterable of items, and not {type(items).__name__}")
    return list(items)


def as_optional_list(items: Iterable[Any] | None, field: str) -> list[Any] | None:
    return None if items is None else as_list(items, field)


def encode_path(path: str | PathLike[str], field: str) -> str:
    text = fsdecode(path) if isinstance(path, (str, bytes, PathLike)) else ""
    if not text or "\0" in text:
        raise invalid_parameter(field, "must be a path")
    # Node.js would take such a name for another, with U+FFFD in it.
    if _SURROGATE.search(text):
        raise invalid_parameter(field, "must be a path in UTF-8, without a lone surrogate")
    return text


def check_page_size(page_size: int | None) -> None:
    if page_size is not None and (type(page_size) is not int or page_size < 1):
        raise invalid_parameter("page_size", "must be a positive integer")
