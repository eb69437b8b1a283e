import { invalidParameter } from "../../protocol/errors.ts";
import { MEBIBYTE } from "../../protocol/limits.ts";
import { nodeLayout } from "../btree/node.ts";
import { Directory } from "../storage/directory.ts";
import { DiskFile } from "../storage/disk-file.ts";
import { Draft } from "../storage/draft.ts";
import { isFailure, tryTidying } from "../storage/failures.ts";
import type { FileSystem } from "../storage/file-system.ts";
import { CATALOG_NAME, randomId } from "../storage/format.ts";
import { Generations } from "../storage/generations.ts";
import { LOG_NAME } from "../storage/log.ts";
import { LogWitness, WITNESS_NAME } from "../storage/log-witness.ts";
import { SectorCache } from "../storage/sector-cache.ts";
import { SectorFile } from "../storage/sector-file.ts";
import type { Progress, Task } from "../storage/task.ts";
import { entryOf, NEXT_CATALOG_NAME, writeCatalog } from "./catalog.ts";
import type { CatalogEntry } from "./catalog-shape.ts";
import { cellProgress } from "./cell-progress.ts";
import { flushAndSync } from "./checkpointer.ts";
import { copyFile } from "./definitions.ts";
import type { NamedFiles } from "./file-table.ts";

/** The copy has a cache of its own, so that a full backup disk cannot hold up the store's evictions. */
const CACHE_BYTES = MEBIBYTE;

/** Writes the files of a snapshot as a new, closed store. */
export function* backUp(files: NamedFiles, fileSystem: FileSystem, path: string, progress: Progress): Task<void> {
  const directory = new Directory(fileSystem, path);
  // A backup is made to be kept or shipped, and may be restored over a directory that has a .gitignore of its own.
  directory.make({ isIgnoredByGit: false });
  if (directory.list().length > 0)
    throw invalidParameter("directory", `must be missing or empty, and "${path}" is not`);
  try {
    yield* writeCopy(files, directory, progress);
  } catch (error) {
    directory.closeAll();
    // In this order, whatever is left at any point is refused as unfinished.
    const names = [
      CATALOG_NAME,
      NEXT_CATALOG_NAME,
      WITNESS_NAME,
      ...[...files.all()].map((version) => version.name),
      LOG_NAME,
    ];
    tryTidying(() => {
      for (const name of names) if (directory.has(name)) directory.remove(name);
    });
    throw isFailure(error, "OutcomeUnknown") ? directory.syncFailure : error;
  } finally {
    directory.closeAll();
  }
}

function* writeCopy(files: NamedFiles, directory: Directory, progress: Progress): Task<void> {
  // A log without a catalog marks the copy as unfinished. Without it, it would open as an empty store.
  new DiskFile(directory, LOG_NAME).create();
  directory.sync(LOG_NAME);
  directory.syncOwnName();

  const storeId = randomId();
  const cache = new SectorCache(CACHE_BYTES);
  const generations = new Generations(0);
  const versions = [...files.all()];
  const onCopied = cellProgress(versions, progress);
  const entries: CatalogEntry[] = [];
  const copies: SectorFile[] = [];
  for (const version of versions) {
    version.checkUsable();
    const disk = new DiskFile(directory, version.name, directory.pathOf(version.name));
    const sectors = new SectorFile(disk, { storeId, diskId: version.id }, cache, nodeLayout);
    sectors.create();
    entries.push(entryOf(yield* copyFile(version, sectors, new Draft(generations), onCopied)));
    // While its descriptor is open, or the file would be synced twice.
    yield* sectors.flush();
    copies.push(sectors);
    yield;
  }
  // Only now, because a snapshot can expire unnoticed while we wait for a sync.
  yield* flushAndSync(copies);
  const epoch = { storeId, checkpoint: 0, salt: 0 };
  // Copied over the files of a store, a backup must replace that store's witness too.
  new LogWitness(directory).begin(epoch);
  yield directory.syncInBackground(LOG_NAME);
  const nextId = entries.reduce((next, entry) => Math.max(next, entry.id + 1), 1);
  const { format } = files;
  const generation = generations.highest;
  yield* writeCatalog(directory, { ...epoch, format, isClosed: true, generation, nextId, files: entries });
}
