// Reads a directory's catalog and replays its log: all that comes before a store's first transaction.

import { MEBIBYTE } from "../../protocol/limits.ts";
import { nodeLayout } from "../btree/node.ts";
import { FileVersion } from "../files/schema/file-version.ts";
import { sourceOf } from "../files/schema/settings.ts";
import { Directory } from "../storage/directory.ts";
import { DiskFile } from "../storage/disk-file.ts";
import { isFailure, isOutOfRoom } from "../storage/failures.ts";
import type { FileSystem } from "../storage/file-system.ts";
import { randomId } from "../storage/format.ts";
import { Generations } from "../storage/generations.ts";
import { Log } from "../storage/log.ts";
import { OverlaidFile } from "../storage/overlaid-file.ts";
import { SectorCache } from "../storage/sector-cache.ts";
import { SectorFile } from "../storage/sector-file.ts";
import { runTask } from "../storage/task.ts";
import { type ReadCatalog, readCatalog } from "./catalog.ts";
import type { Catalog } from "./catalog-shape.ts";
import { diskIdOfPending, pendingName } from "./file-names.ts";
import { FileTable } from "./file-table.ts";
import { checkAgainstWitness, createCatalog, missingStore, refuseIfCatalogIsLost } from "./identity.ts";
import { recover } from "./recovery.ts";
import { WriterWatch } from "./writer-watch.ts";

/**
 * Each start skips a random number of generations. Otherwise sectors written before a crash, or in a copy of the
 * store that went its own way, would have the very stamps that this run's pointers ask for.
 */
const MAX_GENERATION_SKIP = 2 ** 20;
const MAX_REPLAY_CACHE_BYTES = 1024 * MEBIBYTE;
const ATTEMPTS_BESIDE_A_WRITER = 10;

export interface LoadOptions {
  directory: string;
  fileSystem: FileSystem;
  cacheBytes: number;
  logBytes: number;
}

export interface LoadedStore {
  directory: Directory;
  /** The one on disk, with a `nextId` that no pending file has. */
  catalog: Catalog;
  cache: SectorCache;
  generations: Generations;
  log: Log;
  files: FileTable;
  /** Pending files that the catalog does not list: the remains of interrupted work. */
  leftovers: string[];
  wasInterrupted: boolean;
  hasDamagedCatalog: boolean;
  /** Only a read-only store has one. */
  writerWatch?: WriterWatch;
}

export async function loadToWrite(options: LoadOptions): Promise<LoadedStore> {
  const directory = new Directory(options.fileSystem, options.directory);
  let found: ReadCatalog | undefined;
  try {
    directory.make();
    found = readCatalog(directory);
    return load(directory, found ?? { catalog: await runTask(createCatalog(directory)) }, options);
  } catch (error) {
    directory.closeAll();
    // Replay has outgrown the cache. Only an open store can be read, or have a file deleted to make room.
    const cacheBytes = 2 * Math.max(options.cacheBytes, MEBIBYTE);
    if (found && isOutOfRoom(error) && cacheBytes <= MAX_REPLAY_CACHE_BYTES) {
      return loadToWrite({ ...options, cacheBytes });
    }
    throw isFailure(error, "OutcomeUnknown") ? directory.syncFailure : error;
  }
}

export function loadToRead(options: LoadOptions): LoadedStore {
  for (let attempt = 1; ; attempt++) {
    const directory = new Directory(options.fileSystem, options.directory, true);
    try {
      return loadWatched(directory, options);
    } catch (error) {
      directory.closeAll();
      if (!isFailure(error, "Expired") || attempt === ATTEMPTS_BESIDE_A_WRITER) throw error;
    }
  }
}

function loadWatched(directory: Directory, options: LoadOptions): LoadedStore {
  if (!directory.exists()) throw missingStore(directory);
  const writerWatch = new WriterWatch(directory);
  directory.checkUndisturbed = () => writerWatch.checkUndisturbed();
  try {
    const found = readCatalog(directory);
    if (found) return { ...load(directory, found, options), writerWatch };
    refuseIfCatalogIsLost(directory);
    throw missingStore(directory);
  } catch (error) {
    directory.checkUndisturbed();
    throw error;
  }
}

function load(directory: Directory, { catalog, damagedSector }: ReadCatalog, options: LoadOptions): LoadedStore {
  const cache = new SectorCache(options.cacheBytes);
  const generations = new Generations(catalog.generation + (randomId() % MAX_GENERATION_SKIP));
  const log = new Log(directory, options.logBytes);
  const pending = new Set(directory.list().flatMap((name) => diskIdOfPending(name) ?? []));
  const nextId = [...pending].reduce((next, diskId) => Math.max(next, diskId + 1), catalog.nextId);
  const wasInterrupted = !catalog.isClosed || pending.size > 0;
  const versions = loadVersions(directory, cache, catalog, pending);

  const testimony = log.witness.read();
  if (testimony) checkAgainstWitness(catalog, testimony);
  log.checkOwner(catalog.storeId);
  const commits = catalog.isClosed ? undefined : log.readCommits(catalog.salt);
  // A log that a writer has started again meanwhile would pass for a short one.
  directory.checkUndisturbed();
  if (!catalog.isClosed) {
    recover(versions, generations, commits, testimony?.salt === catalog.salt ? testimony : undefined);
  }
  return {
    directory,
    catalog: { ...catalog, nextId },
    cache,
    generations,
    log,
    files: new FileTable(directory, versions, catalog.format),
    leftovers: [...pending].map(pendingName),
    wasInterrupted,
    hasDamagedCatalog: damagedSector !== undefined,
  };
}

/** Takes the catalog's own files out of `pending`. */
function loadVersions(
  directory: Directory,
  cache: SectorCache,
  { storeId, files }: Catalog,
  pending: Set<number>,
): Map<string, FileVersion> {
  const File = directory.isReadOnly ? OverlaidFile : DiskFile;
  const versions = new Map<string, FileVersion>();
  for (const entry of files) {
    const { diskId, name } = entry;
    const disk = new File(directory, pending.delete(diskId) ? pendingName(diskId) : name, name);
    const sectors = new SectorFile(disk, { storeId, diskId }, cache, nodeLayout);
    versions.set(name, new FileVersion({ ...entry, boundIndexes: [] }, sectors));
  }
  for (const { name, settings } of files) {
    const records = versions.get(sourceOf(settings)?.file ?? "");
    if (records) records.boundIndexes = [...records.boundIndexes, name];
  }
  return versions;
}
