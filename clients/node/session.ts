import type { CallOptions, LongCallOptions } from "./call.ts";
import { Index, KeyFile, RecordFile, TextIndex } from "./files.ts";
import type {
  AnyValue,
  Compound,
  IndexInfo,
  KeyFileInfo,
  MethodName,
  Params,
  RecordFileInfo,
  Scalar,
  TextInfo,
} from "./generated/protocol.ts";
import { SnapshotRoute } from "./route.ts";
import { Scope } from "./scope.ts";
import { Snapshot } from "./snapshot.ts";
import { indexTranslation, recordTranslation, resultAs } from "./translation.ts";

export type ValueType = IndexInfo["valueType"];

/** An `int64` comes back as a number when that is exact, and as a bigint otherwise. */
export type ValueOf<Type extends ValueType> = Type extends keyof ValuesByType ? ValuesByType[Type] : number;

interface ValuesByType {
  string: string;
  bytes: Uint8Array;
  int64: number | bigint;
  any: AnyValue;
}

type Settings<Name extends MethodName> = Omit<Params<Name>, "file" | "workDoneToken"> & CallOptions;
export type KeyFileSettings = Settings<"key/create">;
export type RecordFileSettings = Settings<"vfile/create">;
export type IndexSettings = Settings<"index/create"> & LongCallOptions;
export type TextIndexSettings = Settings<"text/create"> & LongCallOptions;

/** What a store and a transaction have in common: they make and open files. */
export class Session extends Scope {
  createKeyFile(file: string, settings: KeyFileSettings): Promise<KeyFile> {
    return this.keyFileFrom("key/create", file, settings);
  }

  openKeyFile(file: string, options?: CallOptions): Promise<KeyFile> {
    return this.keyFileFrom("key/attach", file, options);
  }

  createRecordFile(file: string, settings: RecordFileSettings & { encoding: "bytes" }): Promise<RecordFile<Uint8Array>>;
  createRecordFile(file: string, settings: RecordFileSettings & { encoding: "text" }): Promise<RecordFile<string>>;
  createRecordFile<Value = unknown>(file: string, settings: RecordFileSettings): Promise<RecordFile<Value>>;
  createRecordFile<Value>(file: string, settings: RecordFileSettings): Promise<RecordFile<Value>> {
    return this.recordFileFrom("vfile/create", file, settings);
  }

  openRecordFile<Value = unknown>(file: string, options?: CallOptions): Promise<RecordFile<Value>> {
    return this.recordFileFrom("vfile/attach", file, options);
  }

  /** With `source`, the index is built from a JSON record file, which then keeps it in step. */
  createIndex<Type extends ValueType>(
    file: string,
    settings: IndexSettings & { valueType: Type },
  ): Promise<Index<ValueOf<Type>>>;
  /** Without `valueType` it takes any record. Over several `fields` its values are arrays. */
  createIndex<Value extends Compound = Compound>(
    file: string,
    settings: IndexSettings & { source: { fields: readonly string[] } },
  ): Promise<Index<Value>>;
  /** Without `valueType` it takes any record. */
  createIndex<Value extends Scalar = Scalar>(
    file: string,
    settings: IndexSettings & { source: { field: string } },
  ): Promise<Index<Value>>;
  createIndex(file: string, settings: IndexSettings): Promise<Index<ValueOf<ValueType>>>;
  createIndex(file: string, settings: IndexSettings): Promise<Index<ValueOf<ValueType>>> {
    return this.indexFrom("index/create", file, settings);
  }

  /** For an index of any value, name its type: `openIndex<Scalar>`, or `openIndex<Compound>`. */
  openIndex<Value = ValueOf<Exclude<ValueType, "any">>>(file: string, options?: CallOptions): Promise<Index<Value>> {
    return this.indexFrom("index/info", file, options);
  }

  /** Builds the index from a JSON record file, which then keeps it in step. */
  createTextIndex<Value = unknown>(file: string, settings: TextIndexSettings): Promise<TextIndex<Value>> {
    return this.textIndexFrom("text/create", file, settings);
  }

  openTextIndex<Value = unknown>(file: string, options?: CallOptions): Promise<TextIndex<Value>> {
    return this.textIndexFrom("text/info", file, options);
  }

  /** Keeps all files readable as of the last commit. */
  snapshot(options?: CallOptions): Promise<Snapshot> {
    const asSnapshot = resultAs((handle: number) => new Snapshot(new SnapshotRoute(this.route.gate, handle)));
    return this.route.send("snapshot/open", {}, options, asSnapshot);
  }

  private keyFileFrom(method: MethodName, file: string, options?: CallOptions): Promise<KeyFile> {
    const asFile = resultAs((info: KeyFileInfo) => new KeyFile(this.route, info.file));
    return this.route.send(method, { file }, options, asFile);
  }

  private recordFileFrom<Value>(method: MethodName, file: string, options?: CallOptions): Promise<RecordFile<Value>> {
    const asFile = resultAs((info: RecordFileInfo) => new RecordFile(this.route, info.file, recordTranslation(info)));
    return this.route.send(method, { file }, options, asFile);
  }

  private indexFrom<Value>(method: MethodName, file: string, options?: LongCallOptions): Promise<Index<Value>> {
    const asFile = resultAs((info: IndexInfo) => new Index(this.route, info.file, indexTranslation(info)));
    return this.route.send(method, { file }, options, asFile);
  }

  private textIndexFrom<Value>(method: MethodName, file: string, options?: LongCallOptions): Promise<TextIndex<Value>> {
    const asFile = resultAs((info: TextInfo) => new TextIndex(this.route, info.file));
    return this.route.send(method, { file }, options, asFile);
  }
}

/** Its calls, and those of `file.in(transaction)`, are one atomic change and see their own writes. */
export class Transaction extends Session {}
