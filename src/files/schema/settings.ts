import type { Params } from "../../../protocol/methods.ts";
import type { KindSchema } from "./kind-schema.ts";
import { TEXT_SCHEMA, type TextSettings } from "./text-settings.ts";
import { TRIGRAM_SCHEMA, type TrigramSettings } from "./trigram-settings.ts";
import { VECTOR_SCHEMA, type VectorSettings } from "./vector-settings.ts";

export interface KeySettings {
  kind: "key";
  keyLength: number;
  recsPerKey: Params<"key/create">["recsPerKey"];
}

export interface RecordSettings {
  kind: "vfile";
  encoding: Params<"vfile/create">["encoding"];
  definition?: Definition;
  /** Absent where each record has a cell of its own: in files of bytes or text, and in formats 1 and 2. */
  layout?: "columns";
}

/** What `vfile/define` last declared. */
export interface Definition {
  key?: string[];
  version: number;
  /** The indexes that it made, and may therefore drop. */
  indexes: string[];
  /** The indexes that serve the declaration, whoever made them. Absent up to format 3. */
  serving?: string[];
  /** Each field that has been declared to hold vectors, the latest last. A model's name outlasts its index. */
  vectors?: DeclaredVectors[];
}

export interface DeclaredVectors {
  field: string;
  dimensions: number;
  model?: string;
}

export type ValueType = NonNullable<Params<"index/create">["valueType"]>;

export interface IndexSettings {
  kind: "index";
  valueType: ValueType;
  /** Null unless the type is `string` or `bytes`. */
  maxLength: number | null;
  /** With `fields`, the index is compound. */
  source?: { file: string; field: string } | { file: string; fields: string[] };
  unique?: true;
  ignoreCase?: true;
  ignoreAccents?: true;
  /** Absent where each pair has a cell of its own: in an index without a source, and in one made in format 1. */
  layout?: "runs";
  /** The version of Unicode that it folds strings by, if it does. Absent up to format 3. */
  unicode?: number;
}

export type Settings = KeySettings | RecordSettings | IndexSettings | TextSettings | VectorSettings | TrigramSettings;
export type FileKind = Settings["kind"];
export type SettingsOf<Kind extends FileKind> = Extract<Settings, { kind: Kind }>;

const INDEX_TREE_NAMES = ["pairs", "records without a value"];
const RUN_INDEX_TREE_NAMES = [...INDEX_TREE_NAMES, "flagged records", "long values"];

const SCHEMAS: { [Kind in FileKind]: KindSchema<SettingsOf<Kind>> } = {
  key: { name: "a key file", treeNames: () => ["keys", "key ids", "record ids"] },
  vfile: {
    name: "a record file",
    treeNames: (settings) =>
      hasColumns(settings) ? ["blocks", "large values", "large blocks"] : ["records", "chunks"],
    layout: ({ encoding }) => (encoding === "json" ? "columns" : undefined),
  },
  index: {
    name: "an index",
    wordBeforeFields: "by",
    treeNames: (settings) => (hasRuns(settings) ? RUN_INDEX_TREE_NAMES : INDEX_TREE_NAMES),
    layout: ({ source }) => source && "runs",
    foldsText: ({ ignoreCase, ignoreAccents }) => Boolean(ignoreCase || ignoreAccents),
  },
  text: TEXT_SCHEMA,
  vector: VECTOR_SCHEMA,
  trigram: TRIGRAM_SCHEMA,
};

export function schemaOf({ kind }: { kind: FileKind }): KindSchema<Settings> {
  return SCHEMAS[kind];
}

export function treeNamesOf(settings: Settings): readonly string[] {
  return schemaOf(settings).treeNames(settings);
}

export function isWeighted(settings: Settings, tree: number): boolean {
  return tree === 0 && (hasRuns(settings) || hasColumns(settings));
}

export function hasColumns(settings: Settings): boolean {
  return settings.kind === "vfile" && settings.layout === "columns";
}

export function hasRuns(settings: Settings): boolean {
  return settings.kind === "index" && settings.layout === "runs";
}

export function fieldsOf(settings: Settings): string[] {
  const source = "source" in settings && settings.source;
  if (!source) return [];
  return "fields" in source ? source.fields : [source.field];
}

export function sourceOf(settings: Settings): { file: string } | undefined {
  return "source" in settings ? settings.source : undefined;
}

type NotAsked = "layout" | "unicode" | "definition";

/** The settings that a file is created with, without those that the engine or `vfile/define` adds. */
export function asAsked<Kind extends Settings>(settings: Kind): Omit<Kind, NotAsked> {
  const {
    layout: _layout,
    unicode: _unicode,
    definition: _definition,
    ...asked
  } = settings as Kind & Partial<Record<NotAsked, unknown>>;
  return asked;
}
