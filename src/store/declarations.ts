// Making a record file and its indexes match what a program declares.

import { isDeepStrictEqual } from "node:util";
import { ProtocolError } from "../../protocol/errors.ts";
import { limits } from "../../protocol/limits.ts";
import { RecordFile } from "../files/record-file/record-file.ts";
import { type FileSet, type FileVersion, ofKind } from "../files/schema/file-version.ts";
import { asAsked, type Definition, fieldsOf, type RecordSettings, type Settings } from "../files/schema/settings.ts";
import type { Progress, Task } from "../storage/task.ts";
import { createFile, deleteFile, setDefinition } from "./definitions.ts";
import { collisionKey } from "./file-names.ts";
import type { Transaction } from "./transaction.ts";

/** Leaves room in an index's name for a number that sets it apart. */
const MAX_STEM_BYTES = limits.fileNameBytes - 8;

export interface Declaration {
  file: string;
  key: string[] | undefined;
  version: number;
  indexes: Settings[];
}

export interface Declared {
  records: FileVersion<RecordSettings>;
  /** One for each index of the declaration. */
  indexNames: string[];
  /** Null for a new file, and 0 for one that was never defined. */
  previousVersion: number | null;
}

/** Undefined unless the store matches the declaration already. */
export function findDeclared(files: FileSet, declaration: Declaration): Declared | undefined {
  if (!files.find(declaration.file)) return undefined;
  const records = definableFile(files, declaration);
  const indexNames = declaration.indexes.map((settings) => findIndex(files, declaration.file, settings));
  const { definition } = records.settings;
  if (!definition || !indexNames.every((name) => name !== undefined)) return undefined;
  const isSame = definition.version === declaration.version && isDeepStrictEqual(definition.key, declaration.key);
  if (!isSame || !definition.indexes.every((name) => indexNames.includes(name))) return undefined;
  return { records, indexNames, previousVersion: definition.version };
}

export function* applyDeclaration(
  transaction: Transaction,
  declaration: Declaration,
  progress: Progress,
): Task<Declared> {
  // Another connection may have declared the same while this one waited for its turn.
  const unchanged = findDeclared(transaction, declaration);
  if (unchanged) return unchanged;
  const { file, key, version, indexes } = declaration;
  const isNew = !transaction.find(file);
  if (isNew) yield* createFile(transaction, file, { kind: "vfile", encoding: "json" }, false, progress);
  const previous = definableFile(transaction, declaration).settings.definition;

  const kept = indexes.map((settings) => findIndex(transaction, file, settings));
  const made: string[] = [];
  for (const name of previous?.indexes ?? []) {
    if (kept.includes(name)) made.push(name);
    else deleteFile(transaction, name);
  }
  const indexNames: string[] = [];
  for (const [position, settings] of indexes.entries()) {
    let name = findIndex(transaction, file, settings);
    if (name === undefined) {
      name = freeName(transaction, stemOf(file, settings));
      yield* createFile(transaction, name, settings, false, (part) => progress((position + part) / indexes.length));
      made.push(name);
    }
    indexNames.push(name);
  }
  const definition: Definition = { ...(key && { key }), version, indexes: made };
  setDefinition(transaction, transaction.get(file), definition);
  const records = ofKind(transaction.get(file), "vfile");
  return { records, indexNames, previousVersion: isNew ? null : (previous?.version ?? 0) };
}

function definableFile(files: FileSet, { file, version }: Declaration): FileVersion<RecordSettings> {
  const records = ofKind(files.get(file), "vfile");
  new RecordFile(records).requireJson("vfile/define");
  const stored = records.settings.definition?.version ?? 0;
  if (stored <= version) return records;
  const problem = `"${file}" is at version ${stored}, and cannot be defined with the older version ${version}`;
  throw new ProtocolError("ExpectationFailed", `${problem}. Use the newer program, or delete the file.`, { file });
}

/** Any sound index with these settings will do, also one that was created by hand. */
function findIndex(files: FileSet, file: string, settings: Settings): string | undefined {
  return files.get(file).boundIndexes.find((name) => {
    const index = files.find(name);
    return index && !index.damage && isDeepStrictEqual(asAsked(index.settings), asAsked(settings));
  });
}

function stemOf(file: string, settings: Settings): string {
  const role = settings.kind === "index" ? ["by", ...fieldsOf(settings)].join("-") : settings.kind;
  const characters = [...`${file}-${role.replace(/[^\p{L}\p{N}_]+/gu, "-")}`].slice(0, MAX_STEM_BYTES);
  while (Buffer.byteLength(characters.join("")) > MAX_STEM_BYTES) characters.pop();
  return characters.join("").replace(/[. ]+$/, "");
}

function freeName(transaction: Transaction, stem: string): string {
  const taken = new Set(Array.from(transaction.all(), ({ name }) => collisionKey(name)));
  for (let number = 1; ; number++) {
    const name = number === 1 ? stem : `${stem}-${number}`;
    if (!taken.has(collisionKey(name)) && !transaction.isForeign(name)) return name;
  }
}
