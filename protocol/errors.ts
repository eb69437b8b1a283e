export const errors = {
  ParseError: { code: -32700, doc: "The message is not valid UTF-8 JSON, or its header is broken." },
  InvalidRequest: { code: -32600, doc: "The message is not a JSON-RPC request, or is not allowed at this point." },
  MethodNotFound: { code: -32601, doc: "There is no such method." },
  InvalidParams: { code: -32602, doc: "A parameter is unknown, missing or ill-typed. `data.field` names it." },
  InternalError: { code: -32603, doc: "A fault in the daemon. Its standard error has the details." },
  ServerNotInitialized: { code: -32002, doc: "A request came before `initialize`." },
  RequestCancelled: { code: -32800, doc: "`$/cancelRequest` stopped the call, which changed nothing." },
  FileNotFound: { code: 1001, doc: "The store has no such file." },
  FileExists: { code: 1002, doc: "The name is taken, or `ifMissing` met other settings." },
  NotAttached: { code: 1003, doc: "The key file or record file is not attached on this connection." },
  WrongFileKind: { code: 1004, doc: "The method does not apply to this kind of file." },
  LimitExceeded: { code: 1005, doc: "A limit was passed. `data.limit` names it." },
  UnknownHandle: { code: 1006, doc: "This connection has no such cursor, snapshot or watch." },
  StoreLocked: { code: 1007, doc: "Another daemon owns the store and cannot be joined." },
  Corrupt: { code: 1008, doc: "Damage on disk. `data.file` and `data.sector` say where." },
  IoError: { code: 1009, doc: "A system call failed, and the call changed nothing. `data.errno` names the cause." },
  UnsupportedFormat: { code: 1010, doc: "The file is foreign, from another store, or of a newer format." },
  ExpectationFailed: {
    code: 1011,
    doc: "A batch's `expect`, a unique index, a key, or a file's version or model refused the write, or another connection has changed the file's declaration. `data.holder` is the record that has the value already.",
  },
  ReadOnly: {
    code: 1012,
    doc: "The store is open read-only, or the write is aimed at a bound index or at a file that bound indexes depend on.",
  },
  Busy: { code: 1013, doc: "The write waited 10 s, or `--busy-timeout-ms`, for another connection's transaction." },
  OutcomeUnknown: { code: 1014, doc: "The write may or may not have been kept. Read to find out." },
  Expired: { code: 1015, doc: "The daemon ended the snapshot or transaction." },
} as const;

export type ErrorName = keyof typeof errors;

/** What `error.data` holds beside `name`. */
export interface ErrorDetails {
  file?: string;
  field?: string;
  limit?: string;
  sector?: number;
  errno?: string;
  /** The position of the failed call in a `store/batch`. */
  call?: number;
  /** The position of the refused element in `records` or `entries`. */
  item?: number;
  /** The record that was refused. For a new record, the id that it would have had. */
  rid?: number;
  /** The stored record that has a unique value or a key already. */
  holder?: number;
  /** The position in `records` of another record that the call gives the value. If that one is new, there is no `holder`. */
  holderItem?: number;
}

/** A failure that the protocol has a name for. */
export class ProtocolError extends Error {
  constructor(
    override readonly name: ErrorName,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message);
  }

  toJson(): { code: number; message: string; data: ErrorDetails & { name: ErrorName } } {
    return { code: errors[this.name].code, message: this.message, data: { name: this.name, ...this.details } };
  }
}

/** A caller's value as it appears in a message: short, and never cut inside a character. */
export function quoted(value: unknown, maxLength = 100): string {
  const json = JSON.stringify(value);
  return json.length <= maxLength ? json : `${json.slice(0, maxLength).replace(/[\ud800-\udbff]$/, "")}…`;
}

export function invalidParameter(field: string, problem: string): ProtocolError {
  return new ProtocolError("InvalidParams", `Parameter "${field}" ${problem}.`, { field });
}
