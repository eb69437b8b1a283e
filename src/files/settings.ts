import type { Params } from "../../protocol/methods.ts";
import { TEXT_TREE_NAMES, type TextSettings } from "./text/settings.ts";

export interface KeySettings {
  kind: "key";
  keyLength: number;
  recsPerKey: Params<"key/create">["recsPerKey"];
}

export interface RecordSettings {
  kind: "vfile";
  encoding: Params<"vfile/create">["encoding"];
}

export type ValueType = NonNullable<Params<"index/create">["valueType"]>;

export interface IndexSettings {
  kind: "index";
  valueType: ValueType;
  /** Null for numbers. */
  maxLength: number | null;
  source?: { file: string; field: string };
  unique?: true;
  ignoreCase?: true;
}

export type Settings = KeySettings | RecordSettings | IndexSettings | TextSettings;
export type FileKind = Settings["kind"];
export type SettingsOf<Kind extends FileKind> = Extract<Settings, { kind: Kind }>;

/** Each kind's trees, by number. The first has one cell for each key, record or pair. */
const TREE_NAMES: Record<FileKind, readonly string[]> = {
  key: ["keys", "key ids", "record ids"],
  vfile: ["records", "chunks"],
  index: ["pairs", "records without a value"],
  text: TEXT_TREE_NAMES,
};

export function treeNamesOf(settings: Settings): readonly string[] {
  return TREE_NAMES[settings.kind];
}

export const KIND_NAMES: Record<FileKind, string> = {
  key: "a key file",
  vfile: "a record file",
  index: "an index",
  text: "a text index",
};

export function sourceOf(settings: Settings): { file: string } | undefined {
  return "source" in settings ? settings.source : undefined;
}
