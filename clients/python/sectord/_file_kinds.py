"""What a batch knows of a file, whichever client it came from."""

from typing import Any

from ._codecs import Codec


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


class AnyIndex(File):
    pass


class AnyTextIndex(File):
    pass
