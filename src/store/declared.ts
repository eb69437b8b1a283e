// What has been declared for a record file, as connections are told of it.

import { quoted } from "../../protocol/errors.ts";
import { INDEX_KINDS } from "../files/indexes/kinds.ts";
import { RecordFile } from "../files/record-file/record-file.ts";
import {
  type FileListing,
  type FileSet,
  type FileVersion,
  type ListedFile,
  ofKind,
} from "../files/schema/file-version.ts";
import { fieldsOf, type RecordSettings } from "../files/schema/settings.ts";
import type { VectorSettings } from "../files/schema/vector-settings.ts";

/** The part of a declaration that gives records their meaning. All who write to the file must agree on it. */
export interface Terms {
  key?: string[];
  /** 0 for a file that was never defined. */
  version: number;
  model?: string;
}

export interface Declared {
  records: FileVersion<RecordSettings>;
  /** One for each index of the declaration. */
  indexes: ListedFile[];
  terms: Terms;
  /** Null for a new file, and 0 for one that was never defined. */
  previousVersion: number | null;
}

const KIND_ORDER = Object.keys(INDEX_KINDS);

/** What repeating the file's last declaration would answer. */
export function declaredAsStored(files: FileSet, name: string): Declared {
  const records = ofKind(files.get(name), "vfile");
  new RecordFile(records).requireJson("vfile/definition");
  return declaredWith(files, records, servingIndexes(files, records));
}

export function declaredWith(files: FileSet, records: FileVersion<RecordSettings>, indexNames: string[]): Declared {
  const terms = termsOf(files, records.name) as Terms;
  return { records, indexes: listed(files, indexNames), terms, previousVersion: terms.version };
}

/** Undefined if there is no such record file. */
export function termsOf(files: FileListing, name: string): Terms | undefined {
  const records = files.find(name);
  if (records?.settings.kind !== "vfile") return undefined;
  const { key, version = 0, vectors } = records.settings.definition ?? {};
  return { key, version, model: vectors?.at(-1)?.model };
}

/** The name that was declared for what made a vector index's vectors. */
export function modelOf(files: FileListing, { source }: VectorSettings): string | undefined {
  const records = files.find(source.file)?.settings;
  const declared = records?.kind === "vfile" ? records.definition?.vectors : undefined;
  return declared?.find(({ field }) => field === source.field)?.model;
}

/** In words. Undefined if nothing differs. */
export function changeOfTerms(before: Terms, now: Terms): string | undefined {
  const shown = (value: unknown): string => (value === undefined ? "none" : quoted(value, 200));
  const changes = (["key", "version", "model"] as const)
    .filter((term) => JSON.stringify(before[term]) !== JSON.stringify(now[term]))
    .map((term) => `its ${term} from ${shown(before[term])} to ${shown(now[term])}`);
  return changes.length > 0 ? changes.join(", and ") : undefined;
}

/** Where no program chose them, or no list was kept, all of the file's indexes serve, in the order that a declaration has. */
function servingIndexes(
  files: FileSet,
  { settings: { definition }, boundIndexes }: FileVersion<RecordSettings>,
): string[] {
  if (definition?.serving && definition.version > 0) return definition.serving;
  const isOnKey = ({ settings }: ListedFile): boolean =>
    settings.kind === "index" && settings.unique === true && `${fieldsOf(settings)}` === `${definition?.key}`;
  const rankOf = (index: ListedFile): number => (isOnKey(index) ? -1 : KIND_ORDER.indexOf(index.settings.kind));
  return listed(files, [...new Set([...(definition?.indexes ?? []), ...boundIndexes])])
    .sort((left, right) => rankOf(left) - rankOf(right))
    .map(({ name }) => name);
}

function listed(files: FileListing, names: string[]): ListedFile[] {
  return names.flatMap((name) => files.find(name) ?? []);
}
