// Making a record file and its indexes match what a program declares.

import { isDeepStrictEqual } from "node:util";
import { ProtocolError, quoted } from "../../protocol/errors.ts";
import { limits } from "../../protocol/limits.ts";
import { Matches } from "../files/query/matches.ts";
import { RecordFile } from "../files/record-file/record-file.ts";
import { type FileSet, type FileVersion, ofKind } from "../files/schema/file-version.ts";
import {
  asAsked,
  type DeclaredVectors,
  type Definition,
  fieldsOf,
  type RecordSettings,
  type Settings,
  schemaOf,
} from "../files/schema/settings.ts";
import type { Progress, Task } from "../storage/task.ts";
import { changeOfTerms, type Declared, declaredWith, type Terms } from "./declared.ts";
import { createFile, deleteFile, setDefinition } from "./definitions.ts";
import { collisionKey, cutName, freeName, hyphenated } from "./file-names.ts";
import type { Transaction } from "./transaction.ts";

/** Leaves room in an index's name for a number that sets it apart. */
const MAX_STEM_BYTES = limits.fileNameBytes - 8;

export interface Declaration extends Terms {
  file: string;
  indexes: Settings[];
}

/**
 * Undefined unless the store matches the declaration already. An index made by hand that has come to serve it is
 * noted for `vfile/definition`, but that is no reason to refuse a connection that may not write.
 */
export function findDeclared(files: FileSet, declaration: Declaration, { mayWrite = true } = {}): Declared | undefined {
  if (!files.find(declaration.file)) return undefined;
  const records = definableFile(files, declaration);
  const names = declaration.indexes.map((settings) => findIndex(files, declaration.file, settings));
  const { definition } = records.settings;
  if (!definition || !names.every((name) => name !== undefined)) return undefined;
  const declared = declaredWith(files, records, names);
  const { indexes: made, serving = names } = definition;
  const isSame =
    !changeOfTerms(declared.terms, { ...declaration, model: declaration.model ?? declared.terms.model }) &&
    made.every((name) => names.includes(name)) &&
    (!mayWrite || names.every((name) => serving.includes(name)));
  return isSame ? declared : undefined;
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
  const vectors = yield* vectorsAfter(transaction, declaration);

  const kept = indexes.map((settings) => findIndex(transaction, file, settings));
  const made: string[] = [];
  for (const name of previous?.indexes ?? []) {
    if (kept.includes(name)) made.push(name);
    else deleteFile(transaction, name);
  }
  const serving: string[] = [];
  for (const [position, settings] of indexes.entries()) {
    let name = findIndex(transaction, file, settings);
    if (name === undefined) {
      name = freeNameIn(transaction, stemOf(file, settings));
      yield* createFile(transaction, name, settings, false, (part) => progress((position + part) / indexes.length));
      made.push(name);
    }
    serving.push(name);
  }
  const definition: Definition = { ...(key && { key }), version, indexes: made, serving, vectors };
  setDefinition(transaction, transaction.get(file), definition);
  const declared = declaredWith(transaction, ofKind(transaction.get(file), "vfile"), serving);
  return { ...declared, previousVersion: isNew ? null : (previous?.version ?? 0) };
}

function definableFile(files: FileSet, { file, version }: Declaration): FileVersion<RecordSettings> {
  const records = ofKind(files.get(file), "vfile");
  new RecordFile(records).requireJson("vfile/define");
  const stored = records.settings.definition?.version ?? 0;
  if (stored <= version) return records;
  const problem = `"${file}" is at version ${stored}, and cannot be defined with the older version ${version}`;
  throw new ProtocolError("ExpectationFailed", `${problem}. Use the newer program, or delete the file.`, { file });
}

/** Throws if the declaration names another model than that of the stored vectors, whether or not those have an index. */
function* vectorsAfter(files: FileSet, { file, indexes, model }: Declaration): Task<DeclaredVectors[] | undefined> {
  const before = ofKind(files.get(file), "vfile").settings.definition?.vectors;
  const wanted = indexes.find((settings) => settings.kind === "vector");
  if (!wanted) return before;
  const {
    dimensions,
    source: { field },
  } = wanted;
  const stored = before?.find((vectors) => vectors.field === field);
  if (model !== undefined && stored?.model !== undefined && model !== stored.model) {
    const holders = yield* Matches.inFile(files, file, { [field]: {} });
    if ((yield* holders.count()) > 0) {
      const problem = `The vectors in ${quoted(field)} of "${file}" are of the model ${quoted(stored.model)}`;
      const advice = `Remove them with vfile/updateWhere and unset, before you declare ${quoted(model)}`;
      throw new ProtocolError("ExpectationFailed", `${problem}. ${advice}.`, { file, field: "vector.model" });
    }
  }
  const kept = stored?.dimensions === dimensions ? stored.model : undefined;
  return [...(before ?? []).filter((vectors) => vectors !== stored), { field, dimensions, model: model ?? kept }];
}

/** Any sound index with these settings will do, also one that was created by hand. */
function findIndex(files: FileSet, file: string, settings: Settings): string | undefined {
  return files.get(file).boundIndexes.find((name) => {
    const index = files.find(name);
    return index && !index.damage && isDeepStrictEqual(asAsked(index.settings), asAsked(settings));
  });
}

function stemOf(file: string, settings: Settings): string {
  const word = schemaOf(settings).wordBeforeFields;
  const role = word ? [word, ...fieldsOf(settings)].join("-") : settings.kind;
  return cutName(`${file}-${hyphenated(role)}`, MAX_STEM_BYTES).replace(/[. ]+$/, "");
}

function freeNameIn(transaction: Transaction, stem: string): string {
  const taken = new Set(Array.from(transaction.all(), ({ name }) => collisionKey(name)));
  return freeName(stem, (name) => taken.has(collisionKey(name)) || transaction.isForeign(name));
}
