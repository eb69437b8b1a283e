// Creating, deleting and replacing whole files, inside a transaction.

import { isDeepStrictEqual } from "node:util";
import { ProtocolError, quoted } from "../../protocol/errors.ts";
import { copyTree } from "../btree/traverse.ts";
import { openSecondaryIndex } from "../files/indexes/kinds.ts";
import { RecordFile } from "../files/record-file/record-file.ts";
import { emptyVersion, type FileState, FileVersion, ofKind } from "../files/schema/file-version.ts";
import { withCurrentLayout } from "../files/schema/layouts.ts";
import {
  asAsked,
  type Definition,
  type RecordSettings,
  type Settings,
  schemaOf,
  sourceOf,
} from "../files/schema/settings.ts";
import type { Draft } from "../storage/draft.ts";
import { isFailure, REINDEX_ADVICE } from "../storage/failures.ts";
import type { SectorFile } from "../storage/sector-file.ts";
import type { Progress, Task } from "../storage/task.ts";
import { checkFileName, collisionKey } from "./file-names.ts";
import type { Transaction } from "./transaction.ts";

function fileExists(file: string, problem: string): ProtocolError {
  return new ProtocolError("FileExists", `Cannot create "${file}": ${problem}.`, { file });
}

/** The existing file, if `ifMissing` accepts it. Throws if the name cannot be used. */
export function findAcceptable(
  files: Pick<Transaction, "find">,
  name: string,
  settings: Settings,
  ifMissing: boolean,
): FileVersion | undefined {
  const existing = files.find(name);
  if (!existing) return undefined;
  if (!ifMissing) throw fileExists(name, "it exists already. Pass ifMissing to accept it, or delete it first");
  if (!isDeepStrictEqual(asAsked(existing.settings), asAsked(settings))) {
    const remedy = sourceOf(existing.settings)
      ? "Delete it and create it again, which loses no record, or let vfile/define keep the indexes up to date"
      : "Ask for the settings that it has, choose another name, or delete it with all that it holds";
    throw fileExists(name, `it exists with other settings: ${differences(existing.settings, settings)}. ${remedy}`);
  }
  existing.checkUsable();
  return existing;
}

function differences(stored: Settings, asked: Settings): string {
  if (stored.kind !== asked.kind) return `it is ${schemaOf(stored).name}, not ${schemaOf(asked).name}`;
  const [has, wants] = [stored, asked].map((settings) => new Map<string, unknown>(Object.entries(asAsked(settings))));
  const shown = (value: unknown): string => (value === undefined || value === null ? "unset" : quoted(value, 200));
  return [...new Set([...has.keys(), ...wants.keys()])]
    .filter((setting) => !isDeepStrictEqual(has.get(setting), wants.get(setting)))
    .map((setting) => `${setting} is ${shown(has.get(setting))}, not ${shown(wants.get(setting))}`)
    .join("; ");
}

function checkNameIsFree(transaction: Transaction, name: string, ifMissing: boolean): void {
  checkFileName(name);
  const key = collisionKey(name);
  for (const other of transaction.all()) {
    if (collisionKey(other.name) === key) throw fileExists(name, `its name collides with that of "${other.name}"`);
  }
  if (!transaction.isForeign(name)) return;
  // The caller would accept an existing file, so it hears why this one will not do.
  if (ifMissing) transaction.get(name);
  throw fileExists(name, "a file that is not the store's has that name, and was left untouched. Choose another");
}

export function* createFile(
  transaction: Transaction,
  name: string,
  settings: Settings,
  ifMissing: boolean,
  progress: Progress,
): Task<FileVersion> {
  const existing = findAcceptable(transaction, name, settings, ifMissing);
  if (existing) return existing;
  checkNameIsFree(transaction, name, ifMissing);
  const source = sourceOf(settings);
  const records = source && new RecordFile(ofKind(transaction.get(source.file), "vfile"));
  records?.requireJson("A bound index");

  const sectors = transaction.createSectorFile(name);
  const state = {
    id: sectors.identity.diskId,
    name,
    settings: withCurrentLayout(settings),
    counter: 0,
    boundIndexes: [],
  };
  const version = emptyVersion(state, sectors, transaction.editor.draft);
  transaction.define(name, version);
  if (records) {
    redefine(transaction, records.version, { boundIndexes: [...records.version.boundIndexes, name] });
    yield* openSecondaryIndex(version).build(records, progress);
  }
  return version;
}

export function deleteFile(transaction: Transaction, name: string): void {
  const version = transaction.getEvenIfDamaged(name);
  refuseWhileBound(version, "delete");
  checkRemovable(version);
  const source = sourceOf(version.settings);
  const records = source && transaction.find(source.file);
  if (records) unbind(transaction, ofKind(records, "vfile"), name);
  transaction.define(name, null);
}

/** Damage is no obstacle, but a file that is not ours has to stay. */
function checkRemovable({ sectors }: FileVersion): void {
  try {
    sectors.checkHeader();
  } catch (error) {
    const isUnreadable = isFailure(error, "IoError") && error.details.errno === "EIO";
    if (!isUnreadable && !isFailure(error, "Corrupt")) throw error;
  }
}

/** The definition forgets the index too, or it would later drop another that has been given the name. */
function unbind(transaction: Transaction, records: FileVersion<RecordSettings>, index: string): void {
  const others = (names: readonly string[]): string[] => names.filter((name) => name !== index);
  const { settings } = records;
  const old = settings.definition;
  const definition = old && { ...old, indexes: others(old.indexes), serving: old.serving && others(old.serving) };
  redefine(transaction, records, {
    boundIndexes: others(records.boundIndexes),
    settings: definition ? { ...settings, definition } : settings,
  });
}

export function setDefinition(transaction: Transaction, records: FileVersion, definition: Definition): void {
  redefine(transaction, records, { settings: { ...ofKind(records, "vfile").settings, definition } });
}

/** Gives a file a new, empty disk file in this release's layout. */
export function replaceWithEmpty(transaction: Transaction, old: FileVersion): FileVersion {
  checkRemovable(old);
  const state = {
    ...old,
    settings: withCurrentLayout(old.settings),
    // Only a record file's counter has a meaning without its contents.
    counter: sourceOf(old.settings) ? 0 : old.counter,
    damage: undefined,
  };
  const empty = emptyVersion(state, transaction.createSectorFile(old.name), transaction.editor.draft);
  transaction.define(old.name, empty);
  return empty;
}

export function salvageFile(transaction: Transaction, name: string): void {
  const version = transaction.getEvenIfDamaged(name);
  if (!version.damage) return;
  // An index and its records may have stopped at different commits.
  refuseWhileBound(version, "salvage");
  if (sourceOf(version.settings)) {
    throw new ProtocolError("ReadOnly", `"${name}" is a bound index. ${REINDEX_ADVICE}`, { file: name });
  }
  version.sectors.checkHeader();
  redefine(transaction, version, { damage: undefined });
}

export function* compactFile(transaction: Transaction, name: string, onCopied: (cells: number) => void): Task<void> {
  const source = transaction.get(name);
  // The old file is about to be removed, so it must still be the store's own.
  source.sectors.checkHeader();
  const sectors = transaction.createSectorFile(name);
  transaction.define(name, yield* copyFile(source, sectors, transaction.editor.draft, onCopied));
}

/** Fills a new disk file with a version's contents, packed tight. */
export function* copyFile(
  source: FileVersion,
  sectors: SectorFile,
  draft: Draft,
  onCopied: (cells: number) => void,
): Task<FileVersion> {
  const copy = emptyVersion(source, sectors, draft);
  for (const [number, tree] of source.trees.entries()) yield* copyTree(tree, copy.trees[number], draft, onCopied);
  return copy;
}

function redefine(transaction: Transaction, version: FileVersion, changes: Partial<FileState>): void {
  transaction.define(version.name, new FileVersion({ ...version, ...changes }, version.sectors));
}

function refuseWhileBound({ name, boundIndexes }: FileVersion, action: string): void {
  if (boundIndexes.length === 0) return;
  const names = boundIndexes.map((index) => `"${index}"`).join(", ");
  const message = `Cannot ${action} "${name}" while indexes are bound to it. Delete ${names} first${action === "delete" ? ", or pass withIndexes" : ""}.`;
  throw new ProtocolError("ReadOnly", message, { file: name });
}
