# Generated from protocol/ by `npm run generate`. Do not edit.
"""An exception for each error that the protocol names."""

from .._failures import ProtocolError


class ParseError(ProtocolError):
    """The message is not valid UTF-8 JSON, or its header is broken."""

    code = -32700


class InvalidRequest(ProtocolError):
    """The message is not a JSON-RPC request, or is not allowed at this point."""

    code = -32600


class MethodNotFound(ProtocolError):
    """There is no such method."""

    code = -32601


class InvalidParams(ProtocolError):
    """A parameter is unknown, missing or ill-typed. `data.field` names it."""

    code = -32602


class InternalError(ProtocolError):
    """A fault in the daemon. Its standard error has the details."""

    code = -32603


class ServerNotInitialized(ProtocolError):
    """A request came before `initialize`."""

    code = -32002


class RequestCancelled(ProtocolError):
    """`$/cancelRequest` stopped the call, which changed nothing."""

    code = -32800


class FileNotFound(ProtocolError):
    """The store has no such file."""

    code = 1001


class FileExists(ProtocolError):
    """The name is taken, or `ifMissing` met other settings."""

    code = 1002


class NotAttached(ProtocolError):
    """The key file or record file is not attached on this connection."""

    code = 1003


class WrongFileKind(ProtocolError):
    """The method does not apply to this kind of file."""

    code = 1004


class LimitExceeded(ProtocolError):
    """A limit was passed. `data.limit` names it."""

    code = 1005


class UnknownHandle(ProtocolError):
    """This connection has no such cursor, snapshot or watch."""

    code = 1006


class StoreLocked(ProtocolError):
    """Another daemon owns the store and cannot be joined."""

    code = 1007


class Corrupt(ProtocolError):
    """Damage on disk. `data.file` and `data.sector` say where."""

    code = 1008


class IoError(ProtocolError):
    """A system call failed, and the call changed nothing. `data.errno` names the cause."""

    code = 1009


class UnsupportedFormat(ProtocolError):
    """The file is foreign, from another store, or of a newer format."""

    code = 1010


class ExpectationFailed(ProtocolError):
    """A batch's `expect`, a unique index, a key, or a file's version or model refused the write, or another
    connection has changed the file's declaration. `data.holder` is the record that has the value already.
    """

    code = 1011


class ReadOnly(ProtocolError):
    """The store is open read-only, or the write is aimed at a bound index or at a file that bound indexes depend on."""

    code = 1012


class Busy(ProtocolError):
    """The write waited 10 s, or `--busy-timeout-ms`, for another connection's transaction."""

    code = 1013


class OutcomeUnknown(ProtocolError):
    """The write may or may not have been kept. Read to find out."""

    code = 1014


class Expired(ProtocolError):
    """The daemon ended the snapshot or transaction."""

    code = 1015


BY_NAME: dict[str, type[ProtocolError]] = {
    "ParseError": ParseError,
    "InvalidRequest": InvalidRequest,
    "MethodNotFound": MethodNotFound,
    "InvalidParams": InvalidParams,
    "InternalError": InternalError,
    "ServerNotInitialized": ServerNotInitialized,
    "RequestCancelled": RequestCancelled,
    "FileNotFound": FileNotFound,
    "FileExists": FileExists,
    "NotAttached": NotAttached,
    "WrongFileKind": WrongFileKind,
    "LimitExceeded": LimitExceeded,
    "UnknownHandle": UnknownHandle,
    "StoreLocked": StoreLocked,
    "Corrupt": Corrupt,
    "IoError": IoError,
    "UnsupportedFormat": UnsupportedFormat,
    "ExpectationFailed": ExpectationFailed,
    "ReadOnly": ReadOnly,
    "Busy": Busy,
    "OutcomeUnknown": OutcomeUnknown,
    "Expired": Expired,
}
