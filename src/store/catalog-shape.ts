// A store can arrive with a cloned repository, so a right checksum does not make its catalog safe to act on.

import type { TreeRoot } from "../btree/tree.ts";
import { areSettings } from "../files/checking/settings-shape.ts";
import type { Damage } from "../files/schema/file-version.ts";
import { type Settings, sourceOf, treeNamesOf } from "../files/schema/settings.ts";
import type { LogEpoch } from "../storage/log-witness.ts";
import { isValidFileName } from "./file-names.ts";

export interface CatalogEntry {
  id: number;
  diskId: number;
  name: string;
  settings: Settings;
  counter: number;
  trees: TreeRoot[];
  damage?: Damage;
}

/** Everything about a store as of one checkpoint. Replacing it is the one step that makes a checkpoint count. */
export interface Catalog extends LogEpoch {
  /** The format version. On disk it is in the envelope. */
  format: number;
  /** No commit followed this checkpoint, so the log does not matter. */
  isClosed: boolean;
  generation: number;
  /** The next file id or disk id. */
  nextId: number;
  files: CatalogEntry[];
}

const MAX_UINT32 = 2 ** 32 - 1;
/** Far above any real tree, and low enough for a recursive walk. */
const MAX_TREE_HEIGHT = 256;

function isWhole(value: unknown, max: number = Number.MAX_SAFE_INTEGER): boolean {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) <= max;
}

function isRoot({ sector, stamp, count, height }: TreeRoot): boolean {
  const isInRange = isWhole(sector, MAX_UINT32) && isWhole(count) && isWhole(height, MAX_TREE_HEIGHT);
  return isInRange && Number.isInteger(stamp) && (height === 0) === (count === 0);
}

function isEntry({ id, diskId, name, settings, counter, trees, damage }: CatalogEntry, nextId: number): boolean {
  return (
    isValidFileName(name) &&
    isWhole(id, nextId - 1) &&
    isWhole(diskId, nextId - 1) &&
    Number.isInteger(counter) &&
    areSettings(settings) &&
    trees.length === treeNamesOf(settings).length &&
    trees.every(isRoot) &&
    (damage === undefined || typeof damage.message === "string")
  );
}

function areSourcesListed(files: CatalogEntry[]): boolean {
  const recordFiles = new Set(files.filter(({ settings }) => settings.kind === "vfile").map(({ name }) => name));
  return files.map(({ settings }) => sourceOf(settings)).every((source) => !source || recordFiles.has(source.file));
}

function isCatalog({ storeId, checkpoint, salt, isClosed, generation, nextId, files }: Catalog): boolean {
  return (
    [storeId, checkpoint, salt, generation].every((value) => isWhole(value)) &&
    typeof isClosed === "boolean" &&
    isWhole(nextId, MAX_UINT32) &&
    files.every((entry) => isEntry(entry, nextId)) &&
    areSourcesListed(files) &&
    (["name", "id", "diskId"] as const).every((key) => new Set(files.map((entry) => entry[key])).size === files.length)
  );
}

/** Undefined unless the text is a catalog that the engine could have written. */
export function parseCatalog(json: string, format: number): Catalog | undefined {
  try {
    const catalog: Catalog = { ...JSON.parse(json), format };
    return isCatalog(catalog) ? catalog : undefined;
  } catch {
    // It is not JSON, or lacks an object or an array where one must be.
    return undefined;
  }
}
