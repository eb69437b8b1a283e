/// <reference lib="esnext.disposable" preserve="true" />

export type { ErrorDetails } from "../../protocol/errors.ts";
export type { CallOptions, LongCallOptions } from "./call.ts";
export type { Batch } from "./collector.ts";
export type { Cursor, WalkOptions } from "./cursor.ts";
export type { Declaration, DefinedFile } from "./defined-file.ts";
export { SectordError, type SectordErrorName } from "./errors.ts";
export type { Field, FileName } from "./fields.ts";
export type { Index, KeyFile, TextIndex, VectorIndex } from "./files.ts";
export type * from "./generated/protocol.ts";
export { open } from "./open.ts";
export type { OpenOptions } from "./options.ts";
export type { EntriesOptions, QueryOptions } from "./paging.ts";
export type { FilterOf, OrderOf, SubqueryOf, Vector } from "./query-types.ts";
export type { RecordFile } from "./record-file.ts";
export type { Scope } from "./scope.ts";
export type { Selected, Selection } from "./selection.ts";
export type {
  BinaryOptions,
  IndexSettings,
  KeyFileSettings,
  RecordFileSettings,
  TextIndexSettings,
  Transaction,
  ValueOf,
  ValueType,
  VectorIndexSettings,
} from "./session.ts";
export type { Snapshot } from "./snapshot.ts";
export type { Store } from "./store.ts";
export type { Watch } from "./watch.ts";
