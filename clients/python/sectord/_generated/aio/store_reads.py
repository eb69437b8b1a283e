# Generated from protocol/ by `npm run generate`. Do not edit.
"""The calls that a store and a snapshot both have."""

from os import PathLike

from ..._parameters import encode_path, given
from ...aio.client import ProgressListener
from ...aio.remote import Remote
from ...aio.waiting import Answer
from ..types import FileShape, ListedFile, Verification


class StoreReads(Remote):
    def list_files(self) -> Answer[list[ListedFile]]:
        """The store's files, by name."""
        return self._call("store/list", {}, lambda wire: [ListedFile.from_wire(item) for item in wire])

    def verify(self, file: str | None = None, *, progress: ProgressListener | None = None) -> Answer[Verification]:
        """Reads one file, or the whole store, from disk and checks its checksums, structure and bound indexes."""
        params = given(file=file)
        return self._call("store/verify", params, Verification.from_wire, progress=progress)

    def backup(self, directory: str | PathLike[str], *, progress: ProgressListener | None = None) -> Answer[None]:
        """Writes a consistent, compact copy of the store into a missing or empty directory, while writes go on."""
        params = {"directory": encode_path(directory, "directory")}
        return self._call("store/backup", params, progress=progress)

    def inspect(self, file: str) -> Answer[FileShape]:
        """The shape and fill of a file's trees."""
        params = {"file": file}
        return self._call("store/inspect", params, FileShape.from_wire)
