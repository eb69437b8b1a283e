"""What a batch knows of a file, whichever client it came from."""

from typing import Any

from ._codecs import Codec
from ._defined_indexes import DefinedIndexes


class File:
    file: str
    """The file's name in the store."""
    _client: Any
    _codec: Codec
    _snapshot: int | None


class AnyKeyFile(File):
    pass


class AnyRecordFile(File):
    pass


class AnyDefinedFile(AnyRecordFile):
    _indexes: DefinedIndexes


class AnyIndex(File):
    pass


class AnyTextIndex(File):
    pass


class AnyVectorIndex(File):
    pass
