import type { FileVersion } from "../files/schema/file-version.ts";
import type { Chore } from "../storage/chores.ts";
import type { Directory } from "../storage/directory.ts";
import { tryTidying } from "../storage/failures.ts";
import { CATALOG_NAME, randomId } from "../storage/format.ts";
import type { Generations } from "../storage/generations.ts";
import { LOG_NAME, type Log } from "../storage/log.ts";
import { fillReserve, releaseReserve } from "../storage/reserve.ts";
import type { SectorFile } from "../storage/sector-file.ts";
import type { Task } from "../storage/task.ts";
import { entryOf, writeCatalog } from "./catalog.ts";
import type { Catalog } from "./catalog-shape.ts";
import { pendingName } from "./file-names.ts";
import type { Transaction } from "./transaction.ts";

const RENAMES_PER_STEP = 64;

/**
 * Makes a set of file versions the store's durable state. Sectors and names that the old catalog needs stay as
 * they are until the new one is synced, so a crash at any point leaves one of the two whole.
 */
export class Checkpointer {
  private nextId: number;
  private catalogBytes = 0;

  constructor(
    private readonly directory: Directory,
    private readonly generations: Generations,
    private readonly log: Log,
    /** The one on disk. */
    private catalog: Catalog,
  ) {
    this.nextId = catalog.nextId;
  }

  takeId(): number {
    return this.nextId++;
  }

  /** `outgoing` are the disk files that the new catalog drops. */
  *write(transaction: Transaction, outgoing: SectorFile[], isClosed: boolean): Task<void> {
    const { format, createdFiles } = transaction;
    const versions = [...transaction.all()];
    yield* flushAndSync(versions.map((version) => version.sectors));
    const isLogNew = this.log.ensureExists();
    if (isLogNew || createdFiles.length > 0 || outgoing.length > 0) yield* this.setAsideAndSync(outgoing, LOG_NAME);
    const generation = this.generations.highest;
    yield* this.replaceCatalog({ format, salt: randomId(), isClosed, generation, files: versions.map(entryOf) });
    this.log.restart(this.catalog);
    if (isClosed) this.log.retire();
  }

  /**
   * Drops files from the last checkpoint and leaves the rest of it, and its log, as they are.
   * That takes only the room of one catalog, which the reserve has.
   */
  *strikeOut({ format }: Transaction, outgoing: SectorFile[]): Task<void> {
    releaseReserve(this.directory);
    this.log.syncRecovered();
    yield* this.setAsideAndSync(outgoing, CATALOG_NAME);
    const diskIds = new Set(outgoing.map((sectors) => sectors.identity.diskId));
    yield* this.replaceCatalog({ format, files: this.catalog.files.filter((entry) => !diskIds.has(entry.diskId)) });
  }

  keepReserve(): void {
    fillReserve(this.directory, this.catalogBytes);
  }

  /** Moves files from their pending names to their own. One that cannot move yet works where it is. */
  settleNames(versions: Iterable<FileVersion>): void {
    const pending = [...versions].filter(({ name, sectors }) => sectors.disk.name !== name);
    this.directory.chores.start(this.renameEach(pending));
  }

  private *renameEach(versions: FileVersion[]): Chore {
    for (const [position, { name, sectors }] of versions.entries()) {
      tryTidying(() => {
        if (!this.directory.has(name)) sectors.disk.rename(name);
      });
      if ((position + 1) % RENAMES_PER_STEP === 0) yield;
    }
  }

  /** Under a pending name, a file is found by the old catalog and cleared away by the new one. */
  private *setAsideAndSync(outgoing: SectorFile[], anchor: string): Task<void> {
    for (const { disk, identity } of outgoing) {
      if (this.directory.has(disk.name)) disk.rename(pendingName(identity.diskId));
      else disk.name = pendingName(identity.diskId);
      yield;
    }
    yield this.directory.syncInBackground(anchor);
  }

  private *replaceCatalog(changes: Partial<Catalog>): Task<void> {
    const catalog = { ...this.catalog, ...changes, checkpoint: this.catalog.checkpoint + 1, nextId: this.nextId };
    this.catalogBytes = yield* writeCatalog(this.directory, catalog);
    this.catalog = catalog;
  }
}

export function* flushAndSync(files: SectorFile[]): Task<void> {
  for (const file of files) yield* file.flush();
  for (const { disk } of files) {
    if (disk.hasUnsyncedWrites) yield disk.syncInBackground();
    // Running short of descriptors syncs and closes files too, and may have failed to.
    disk.directory.checkTrusted();
  }
}
