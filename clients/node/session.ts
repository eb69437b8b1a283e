import type { CallOptions, LongCallOptions } from "./call.ts";
import { type Declaration, DefinedFile } from "./defined-file.ts";
import { invalidParameter } from "./errors.ts";
import { Index, KeyFile, TextIndex, VectorIndex } from "./files.ts";
import type {
  AnyValue,
  Compound,
  Definition,
  IndexInfo,
  KeyFileInfo,
  MethodName,
  Params,
  RecordFileInfo,
  Scalar,
} from "./generated/protocol.ts";
import { RecordFile } from "./record-file.ts";
import { type Route, SnapshotRoute } from "./route.ts";
import { Scope } from "./scope.ts";
import { Snapshot } from "./snapshot.ts";
import { indexTranslation, recordTranslation, resultAs, type Translation } from "./translation.ts";

export type ValueType = IndexInfo["valueType"];

/** An `int64` comes back as a number when that is exact, and as a bigint otherwise. */
export type ValueOf<Type extends ValueType> = [ValueType] extends [Type]
  ? // biome-ignore lint/suspicious/noExplicitAny: Each release has more value types, and no union suits the programs of all.
    any
  : Type extends keyof ValuesByType
    ? ValuesByType[Type]
    : number;

interface ValuesByType {
  string: string;
  bytes: Uint8Array;
  int64: number | bigint;
  any: AnyValue;
}

export interface BinaryOptions extends CallOptions {
  /** Reads and writes `{$bytes}` and `{$float32}` in JSON records as `Uint8Array` and `Float32Array`. */
  binary?: boolean;
}

/** Keeps the compiler from guessing the type from an argument, as `NoInfer` does from TypeScript 5.4 on. */
type Given<Type> = [Type][Type extends unknown ? 0 : never];

type Settings<Name extends MethodName> = Omit<Params<Name>, "file" | "workDoneToken"> & CallOptions;
export type KeyFileSettings = Settings<"key/create">;
export type RecordFileSettings = Settings<"vfile/create"> & BinaryOptions;
export type IndexSettings = Settings<"index/create"> & LongCallOptions;
export type TextIndexSettings = Settings<"text/create"> & LongCallOptions & BinaryOptions;
export type VectorIndexSettings = Settings<"vector/create"> & LongCallOptions & BinaryOptions;

/** What a store and a transaction have in common: they make and open files. */
export class Session extends Scope {
  /**
   * Creates or opens a JSON record file, and makes its indexes match the declaration. Call it at every start.
   * Give the records' type, as in `define<Note>(…)`, to have field names checked.
   */
  define<Value = unknown>(file: string, declaration?: Declaration<Given<Value>>): Promise<DefinedFile<Value>> {
    return this.definedFileFrom("vfile/define", file, declaration);
  }

  /** Opens a JSON record file as it was last defined, and changes nothing. Use it where another program defines the file. */
  file<Value = unknown>(file: string, options?: CallOptions): Promise<DefinedFile<Value>> {
    return this.definedFileFrom("vfile/definition", file, options);
  }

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
    return this.recordsFrom(RecordFile<Value>, "vfile/create", file, settings);
  }

  openRecordFile<Value = unknown>(file: string, options?: BinaryOptions): Promise<RecordFile<Value>> {
    return this.recordsFrom(RecordFile<Value>, "vfile/attach", file, options);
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
    return this.recordsFrom(TextIndex<Value>, "text/create", file, settings);
  }

  openTextIndex<Value = unknown>(file: string, options?: BinaryOptions): Promise<TextIndex<Value>> {
    return this.recordsFrom(TextIndex<Value>, "text/info", file, options);
  }

  /** Builds the index from a JSON record file, which then keeps it in step. */
  createVectorIndex<Value = unknown>(file: string, settings: VectorIndexSettings): Promise<VectorIndex<Value>> {
    return this.recordsFrom(VectorIndex<Value>, "vector/create", file, settings);
  }

  openVectorIndex<Value = unknown>(file: string, options?: BinaryOptions): Promise<VectorIndex<Value>> {
    return this.recordsFrom(VectorIndex<Value>, "vector/info", file, options);
  }

  /** Keeps all files readable as of the last commit. */
  snapshot(options?: CallOptions): Promise<Snapshot> {
    const asSnapshot = resultAs((handle: number) => new Snapshot(new SnapshotRoute(this.route.gate, handle)));
    return this.route.send("snapshot/open", {}, options, asSnapshot);
  }

  private definedFileFrom<Value>(method: MethodName, file: string, options?: CallOptions): Promise<DefinedFile<Value>> {
    const asFile = resultAs((definition: Definition) => new DefinedFile(this.route, definition));
    return this.route.send(method, { file }, options, asFile);
  }

  private keyFileFrom(method: MethodName, file: string, options?: CallOptions): Promise<KeyFile> {
    const asFile = resultAs((info: KeyFileInfo) => new KeyFile(this.route, info.file));
    return this.route.send(method, { file }, options, asFile);
  }

  /** For the files that answer records. An index's records are always JSON. */
  private recordsFrom<File>(
    FileClass: new (route: Route, file: string, translation: Translation | undefined) => File,
    method: MethodName,
    file: string,
    options?: BinaryOptions,
  ): Promise<File> {
    const holdsBinary = options?.binary ?? false;
    const asFile = resultAs(
      ({ file, encoding = "json" }: RecordFileInfo) =>
        new FileClass(this.route, file, recordTranslation(encoding, holdsBinary)),
    );
    const encodeParams = ({ binary, ...params }: BinaryOptions): object => {
      if (typeof holdsBinary !== "boolean") throw invalidParameter("binary", "must be true or false");
      return params;
    };
    return this.route.send(method, { file }, options, { ...asFile, encodeParams });
  }

  private indexFrom<Value>(method: MethodName, file: string, options?: LongCallOptions): Promise<Index<Value>> {
    const asFile = resultAs((info: IndexInfo) => new Index(this.route, info.file, indexTranslation(info)));
    return this.route.send(method, { file }, options, asFile);
  }
}

/** Its calls, and those of `file.in(transaction)`, are one atomic change and see their own writes. */
export class Transaction extends Session {}
