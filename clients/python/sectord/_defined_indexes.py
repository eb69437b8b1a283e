"""The indexes that a defined file searches."""

from collections.abc import Mapping
from typing import Any

from ._queries import encode_settings
from .errors import InvalidRequest


class DefinedIndexes:
    def __init__(self, definition: dict[str, Any]) -> None:
        self._definition = definition

    def name_of(self, kind: str) -> str:
        name: str | None = self._definition.get(f"{kind}Index")
        if name is None:
            raise InvalidRequest(
                f'The file "{self._definition["file"]}" has no {kind} index. Pass `{kind}` to define().'
            )
        return name

    def encode_similar(self, similar: Any) -> dict[str, Any] | None:
        """Takes a vector alone, or the protocol's dict, where the file may be left out."""
        if similar is None:
            return None
        named = dict(similar) if isinstance(similar, Mapping) and "$float32" not in similar else {"vector": similar}
        settings: dict[str, Any] = encode_settings(named, "similar")
        return {**settings, "file": named.get("file") or self.name_of("vector")}
