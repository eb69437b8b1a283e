import { ProtocolError } from "../../protocol/errors.ts";
import { MEBIBYTE } from "../../protocol/limits.ts";
import { nodeLayout } from "../btree/node.ts";
import type { FileListing } from "../files/schema/file-version.ts";
import type { Directory } from "../storage/directory.ts";
import { DiskFile } from "../storage/disk-file.ts";
import { isFailure, isOutOfRoom, outcomeUnknown, tryTidying } from "../storage/failures.ts";
import { type FileSystem, nodeFileSystem } from "../storage/file-system.ts";
import { CATALOG_NAME } from "../storage/format.ts";
import type { Generations } from "../storage/generations.ts";
import { LOG_NAME, type Log, MAX_LOG_BYTES, MAX_LOGGED_COMMIT_BYTES } from "../storage/log.ts";
import { RedoBuffer } from "../storage/redo.ts";
import type { SectorCache } from "../storage/sector-cache.ts";
import { SectorFile } from "../storage/sector-file.ts";
import { type Progress, resultOf, runTask, type Task } from "../storage/task.ts";
import { Checkpointer } from "./checkpointer.ts";
import { pendingName } from "./file-names.ts";
import type { FileTable } from "./file-table.ts";
import { type LoadedStore, loadToRead, loadToWrite } from "./loading.ts";
import { ReplayCost } from "./replay-cost.ts";
import { restampRewritten } from "./restamp.ts";
import { Snapshots } from "./snapshots.ts";
import { Transaction, type TransactionHost, type Work } from "./transaction.ts";
import { Upgrade } from "./upgrade.ts";
import type { WriterWatch } from "./writer-watch.ts";

export const DEFAULT_CACHE_BYTES = 64 * MEBIBYTE;
export const DEFAULT_SNAPSHOT_BYTES = 512 * MEBIBYTE;

export interface StoreOptions {
  directory: string;
  /** Takes no lock and writes nothing. */
  readOnly?: boolean;
  fileSystem?: FileSystem;
  cacheBytes?: number;
  /** How much space a snapshot may hold back before it expires. */
  snapshotBytes?: number;
  /** At most `MAX_LOG_BYTES`. */
  logBytes?: number;
}

/** A store as connections see it. Its `files` lead to no contents, so those are read only in a snapshot or a transaction. */
export type SharedStore = Omit<Store, "files"> & { readonly files: FileListing };

/**
 * The files of one directory. Unless it only reads, the caller holds the store's lock, and runs one transaction
 * at a time. A commit is visible at once, and durable after the next `flush`.
 */
export class Store implements TransactionHost {
  readonly directory: Directory;
  readonly storeId: number;
  readonly cache: SectorCache;
  readonly generations: Generations;
  readonly log: Log;
  readonly redo: RedoBuffer;
  /** As of the last commit. Whoever reads them across a pause must take a snapshot instead. */
  files: FileTable;
  readonly snapshots: Snapshots;
  readonly replayCost: ReplayCost;
  readonly upgrade: Upgrade;
  /** Whether another daemon stands ready to take over. Checkpoints then come sooner, so that it can do so quickly. */
  isShared: () => boolean = () => false;
  /** Told the names of the files that each commit changed. */
  onCommit: (names: Iterable<string>) => void = () => {};
  private readonly checkpointer: Checkpointer;
  private readonly writerWatch: WriterWatch | undefined;
  private transaction: Transaction | undefined;
  /** Whether this process has written a catalog, or at least made sure that the one it read is durable. */
  private isCatalogDurable = false;
  private needsClosing: boolean;
  /** What recovery found may never have been synced. Until it is, not even a write that changes nothing may succeed. */
  private owesCheckpoint: boolean;
  private readonly leftovers: string[];

  static async open(options: StoreOptions): Promise<Store> {
    const store = await Store.load(options);
    if (!store.owesCheckpoint || store.isReadOnly) return store;
    try {
      await runTask(store.checkpoint());
    } catch (error) {
      // Reads and backups must go on when the disk is full or failing, so the checkpoint is left to the first write.
      if (!isFailure(error, "IoError", "OutcomeUnknown")) {
        store.abandon();
        throw error;
      }
    }
    if (!store.failure) return store;
    store.abandon();
    return Store.load(options);
  }

  private static async load(options: StoreOptions): Promise<Store> {
    const { directory, fileSystem = nodeFileSystem, cacheBytes = DEFAULT_CACHE_BYTES } = options;
    const { logBytes = MAX_LOG_BYTES, snapshotBytes = DEFAULT_SNAPSHOT_BYTES } = options;
    const load = options.readOnly ? loadToRead : loadToWrite;
    return new Store(await load({ directory, fileSystem, cacheBytes, logBytes }), logBytes, snapshotBytes);
  }

  private constructor(loaded: LoadedStore, logBytes: number, snapshotBytes: number) {
    this.directory = loaded.directory;
    this.storeId = loaded.catalog.storeId;
    this.cache = loaded.cache;
    this.generations = loaded.generations;
    this.log = loaded.log;
    this.files = loaded.files;
    this.leftovers = loaded.leftovers;
    this.writerWatch = loaded.writerWatch;
    this.redo = new RedoBuffer(Math.min(logBytes, MAX_LOGGED_COMMIT_BYTES));
    this.replayCost = new ReplayCost(this.cache);
    this.checkpointer = new Checkpointer(this.directory, this.generations, this.log, loaded.catalog);
    this.snapshots = new Snapshots(this, this.generations, snapshotBytes);
    this.upgrade = new Upgrade(this);
    this.needsClosing = loaded.wasInterrupted;
    this.owesCheckpoint = loaded.wasInterrupted || loaded.hasDamagedCatalog;
  }

  get isReadOnly(): boolean {
    return this.directory.isReadOnly;
  }

  /** Set once memory and disk may disagree. The store must then be abandoned and opened again. */
  get failure(): Error | undefined {
    return this.directory.syncFailure;
  }

  get hasOpenTransaction(): boolean {
    return this.transaction !== undefined;
  }

  /** A read-only store fails here if a writer has committed since it was opened. */
  noticeChanges(): void {
    if (!this.failure) this.writerWatch?.noticeCommits(this.log);
  }

  /** Runs `work` in a transaction of its own. */
  *write<Result>(work: Work<Result>): Task<Result> {
    const transaction = this.begin();
    let result: Result;
    try {
      result = yield* resultOf(work(transaction));
    } catch (error) {
      this.rollBack(transaction);
      throw error;
    }
    yield* this.commit(transaction);
    return result;
  }

  /** For before a write, if `upgrade.isDueBefore` it. */
  *prepareUpgrade(progress: Progress): Task<void> {
    this.checkWritable();
    yield* this.upgrade.prepare(progress);
  }

  begin(): Transaction {
    this.checkWritable();
    this.redo.rewind();
    this.replayCost.noteBegin();
    this.transaction = new Transaction(this, this.upgrade.pending ?? this.files);
    this.transaction.needsCheckpoint = this.owesCheckpoint;
    return this.transaction;
  }

  private checkWritable(): void {
    if (this.isReadOnly)
      throw new ProtocolError("ReadOnly", "The store was opened read-only. Open it without --read-only to write.");
    if (this.failure) throw this.failure;
    if (this.transaction) throw new Error("A transaction is open already.");
    // The last process may have died between renaming the catalog and syncing that, and we are about to reuse its free space.
    if (!this.isCatalogDurable) this.directory.sync(CATALOG_NAME);
    this.isCatalogDurable = true;
  }

  rollBack(transaction: Transaction): void {
    this.transaction = undefined;
    transaction.rollBack();
  }

  /** Ends the transaction, whether or not it throws. */
  *commit(begun: Transaction): Task<void> {
    begun.finish();
    const transaction = this.withUpgrade(begun);
    try {
      if (this.failure) throw this.failure;
      for (const version of transaction.changes.values()) {
        if (!version?.sectors.rewritten.size) continue;
        yield* restampRewritten(version, transaction.editor.draft, this.generations.next());
      }
      if (transaction.changes.size === 0 && !transaction.needsCheckpoint) this.rollBack(transaction);
      else if (!transaction.needsCheckpoint && this.tryLogging(transaction)) this.publish(transaction);
      else yield* this.commitByCheckpoint(transaction, false);
    } catch (error) {
      // After a failure the new catalog may be the one on disk, so its files must stay.
      if (!this.failure) this.undoFailedCommit(transaction);
      this.transaction = undefined;
      throw error;
    }
    // Whoever deletes a file to make room must find that room.
    if (transaction.needsCheckpoint) yield* this.directory.chores.finish();
  }

  /** Hands the commits so far to the OS, and with `sync` makes them durable. */
  flush(sync: boolean): void {
    if (this.isReadOnly) return;
    try {
      if (this.failure) throw this.failure;
      if (sync) this.log.sync();
      else this.log.write();
    } catch (error) {
      throw outcomeUnknown(this.directory.noteSyncFailure(LOG_NAME, error));
    }
  }

  checkpoint(): Task<void> {
    return this.write((transaction) => {
      transaction.needsCheckpoint = true;
    });
  }

  /** Leaves a store that opens without recovery. If that fails, the log still has every flushed commit. */
  async close(): Promise<void> {
    try {
      if (this.failure || this.isReadOnly) return;
      this.flush(true);
      this.snapshots.closeAll();
      this.upgrade.discard();
      if (this.needsClosing) await runTask(this.commitByCheckpoint(this.begin(), true));
      await runTask(this.directory.chores.finish());
    } finally {
      this.abandon();
    }
  }

  /** Lets go of the files as a crash would. */
  abandon(): void {
    this.directory.syncFailure ??= new Error("The store is closed.");
    this.directory.closeAll();
  }

  createSectorFile(name: string): SectorFile {
    const diskId = this.checkpointer.takeId();
    const disk = new DiskFile(this.directory, pendingName(diskId), name);
    return new SectorFile(disk, { storeId: this.storeId, diskId }, this.cache, nodeLayout, this.generations.highest);
  }

  /** What to commit for a transaction that may have begun inside a pending upgrade. */
  private withUpgrade(transaction: Transaction): Transaction {
    const { pending } = this.upgrade;
    if (!pending) return transaction;
    if (transaction.changes.size > 0) {
      this.upgrade.pending = undefined;
      pending.absorb(transaction);
      return pending;
    }
    transaction.rollBack();
    const empty = new Transaction(this, this.files);
    empty.needsCheckpoint = transaction.needsCheckpoint;
    return empty;
  }

  private tryLogging(transaction: Transaction): boolean {
    // Only a new catalog can keep an older release from replaying the commit.
    if (transaction.format !== this.files.format) return false;
    this.replayCost.noteCommit(this.redo.length);
    if (this.replayCost.isHigh && this.isShared()) return false;
    const fileIds: number[] = [];
    for (const version of transaction.changes.values()) if (version) fileIds.push(version.id);
    return this.log.tryAppend(this.redo, fileIds);
  }

  private publish(transaction: Transaction): void {
    this.files = this.files.after(transaction.changes, transaction.format);
    transaction.editor.draft.commit();
    this.transaction = undefined;
    this.snapshots.expireGreedy();
    this.onCommit(transaction.changes.keys());
  }

  private *commitByCheckpoint(transaction: Transaction, isClosing: boolean): Task<void> {
    // Chores give back room, and change names that the checkpoint goes by.
    yield* this.directory.chores.finish();
    const versions = [...transaction.all()];
    const kept = new Set(versions.map((version) => version.sectors));
    const outgoing = [...this.files.all()].map((version) => version.sectors).filter((sectors) => !kept.has(sectors));
    const outgoingBytes = outgoing.map((sectors) => sectors.sizeBytes);
    let isCheckpoint = true;
    try {
      yield* this.checkpointer.write(transaction, outgoing, isClosing);
    } catch (error) {
      // Deleting a file is the way out when the disk is full, or when a damaged file cannot be written.
      const isStuck = isOutOfRoom(error) || isFailure(error, "Corrupt", "UnsupportedFormat");
      if (!isStuck || this.failure || !transaction.onlyDeletesFiles) throw error;
      this.flush(true);
      yield* this.checkpointer.strikeOut(transaction, outgoing);
      isCheckpoint = false;
    }
    this.needsClosing = true;

    this.publish(transaction);
    if (isCheckpoint) this.adoptCheckpoint(kept);
    for (const [position, sectors] of outgoing.entries()) this.generations.retireFile(sectors, outgoingBytes[position]);
    for (const sectors of transaction.createdFiles) if (!kept.has(sectors)) sectors.discard();
    for (const name of this.leftovers.splice(0)) tryTidying(() => this.directory.remove(name));
    this.checkpointer.settleNames(versions);
    this.checkpointer.keepReserve();
    this.snapshots.expireGreedy();
  }

  private adoptCheckpoint(files: Iterable<SectorFile>): void {
    this.owesCheckpoint = false;
    this.replayCost.noteCheckpoint();
    this.generations.moveCheckpoint();
    for (const sectors of files) sectors.endCheckpoint();
  }

  private undoFailedCommit(transaction: Transaction): void {
    transaction.rollBack();
    this.checkpointer.settleNames(this.files.all());
  }
}
