/// <reference lib="esnext.disposable" preserve="true" />

export type { ErrorDetails } from "../../protocol/errors.ts";
export type { CallOptions, LongCallOptions } from "./call.ts";
export type { Batch } from "./collector.ts";
export type { Cursor, WalkOptions } from "./cursor.ts";
export { SectordError, type SectordErrorName } from "./errors.ts";
export type { Index, KeyFile, RecordFile, TextIndex } from "./files.ts";
export type * from "./generated/protocol.ts";
export { open } from "./open.ts";
export type { OpenOptions } from "./options.ts";
export type { QueryOptions } from "./paging.ts";
export type { Scope } from "./scope.ts";
export type { Selected, Selection } from "./selection.ts";
export type {
  IndexSettings,
  KeyFileSettings,
  RecordFileSettings,
  TextIndexSettings,
  Transaction,
  ValueOf,
  ValueType,
} from "./session.ts";
export type { Snapshot } from "./snapshot.ts";
export type { Store } from "./store.ts";
export type { Watch } from "./watch.ts";
