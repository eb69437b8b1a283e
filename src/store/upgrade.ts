// Converts the files that earlier formats had differently: JSON records up to format 2, with all of their indexes,
// and the indexes that fold text up to format 3.

import { MEBIBYTE } from "../../protocol/limits.ts";
import { BlockReader } from "../files/record-file/block-reader.ts";
import { RecordFile } from "../files/record-file/record-file.ts";
import type { RecordChange } from "../files/record-file/record-store.ts";
import { type FileVersion, ofKind } from "../files/schema/file-version.ts";
import { awaitingUpgrade, hasOldLayout } from "../files/schema/layouts.ts";
import { sourceOf } from "../files/schema/settings.ts";
import { isFailure } from "../storage/failures.ts";
import { type Progress, resultOf, type Task } from "../storage/task.ts";
import { replaceWithEmpty } from "./definitions.ts";
import type { FileTable } from "./file-table.ts";
import { rebuildIndexes } from "./rebuilding.ts";
import { Transaction, type TransactionHost } from "./transaction.ts";

const BATCH_BYTES = MEBIBYTE / 4;
/** A file that meets one of these would meet it again, until it or one of its indexes is dealt with. */
const LASTING_FAILURES = [
  "Corrupt",
  "UnsupportedFormat",
  "ExpectationFailed",
  "InvalidParams",
  "LimitExceeded",
] as const;

/**
 * The conversion is a transaction that stays open. Writes run inside it, and the first that changes anything commits
 * it too. Until then the store is as its release left it, and a write that comes to nothing wastes no work.
 */
export class Upgrade {
  pending: Transaction | undefined;
  /** Why files could not be converted, by name. */
  private readonly obstacles = new Map<string, Error>();
  /** Their committed versions. One is tried again once it is salvaged, or an index of it is deleted. */
  private readonly failed = new WeakSet<FileVersion>();
  private diskFailure: Error | undefined;
  private isComplete = false;

  constructor(private readonly host: TransactionHost & { readonly files: FileTable }) {}

  /** Whether `prepare` has work to do before a write, which may name the one file that it changes. */
  isDueBefore(file: unknown): boolean {
    if (this.isComplete || this.pending) return false;
    // On a full disk each try fills it again, so a write that can do without the upgrade does not ask for another.
    const target = this.diskFailure && typeof file === "string" ? this.host.files.find(file) : undefined;
    if (target && !awaitingUpgrade(this.host.files, target)) return false;
    const old = this.oldFiles();
    this.isComplete = old.length === 0;
    return old.some((version) => !this.failed.has(version));
  }

  /** What to tell a caller who wants to change a file that still has its old layout. */
  obstacleTo(name: string): Error {
    return this.obstacles.get(name) ?? this.diskFailure ?? new Error(`"${name}" was not upgraded.`);
  }

  /** The caller holds the write turn. Files that cannot be converted stay as they are, so that others can be written. */
  *prepare(progress: Progress): Task<void> {
    const due = this.oldFiles().filter((version) => !this.failed.has(version));
    const workOf = (version: FileVersion): number => 1 + version.count * (1 + version.boundIndexes.length);
    const totalWork = due.reduce((sum, version) => sum + workOf(version), 0);
    const transaction = new Transaction(this.host, this.host.files);
    let doneWork = 0;
    this.diskFailure = undefined;
    for (const { name } of due) this.obstacles.delete(name);
    try {
      for (const version of due) {
        const report: Progress = (fraction) => progress((doneWork + fraction * workOf(version)) / totalWork);
        yield* this.tryConverting(transaction, version, report);
        doneWork += workOf(version);
      }
      // A lack of room must show here. In the commit it would fail the write too, whichever file that is for.
      for (const sectors of transaction.createdFiles) yield* sectors.flush();
    } catch (error) {
      transaction.rollBack();
      if (!isFailure(error, "IoError")) throw error;
      this.diskFailure = error;
      yield* this.host.directory.chores.finish();
      return;
    }
    transaction.finish();
    if (transaction.changes.size > 0) this.pending = transaction;
  }

  /** Gives back the room that the converted files take. */
  discard(): void {
    this.pending?.rollBack();
    this.pending = undefined;
  }

  private *tryConverting(transaction: Transaction, version: FileVersion, progress: Progress): Task<void> {
    try {
      yield* transaction.attempt((inner) => convert(inner, version.name, progress));
    } catch (error) {
      if (!isFailure(error, ...LASTING_FAILURES)) throw error;
      this.obstacles.set(version.name, error);
      this.failed.add(version);
    }
  }

  /** Without the indexes of old record files, which are converted with those. */
  private oldFiles(): FileVersion[] {
    const old = [...this.host.files.all()].filter(({ settings }) => hasOldLayout(settings));
    const names = new Set(old.map(({ name }) => name));
    return old.filter(({ settings }) => !names.has(sourceOf(settings)?.file ?? ""));
  }
}

function* convert(transaction: Transaction, name: string, progress: Progress): Task<void> {
  if (transaction.find(name)?.settings.kind !== "vfile") return yield* rebuildIndexes(transaction, [name], progress);
  const old = ofKind(transaction.get(name), "vfile");
  const steps = 1 + old.boundIndexes.length;
  const records = new RecordFile(ofKind(replaceWithEmpty(transaction, old), "vfile"));
  yield* copyRecords(new BlockReader(new RecordFile(old)), records, (fraction) => progress(fraction / steps));
  yield* rebuildIndexes(transaction, old.boundIndexes, (fraction) => progress((1 + fraction * (steps - 1)) / steps));
}

function* copyRecords(source: BlockReader, target: RecordFile, progress: Progress): Task<void> {
  let batch: RecordChange[] = [];
  let batchBytes = 0;
  for (const block of source.blocks()) {
    for (const [row, rid] of block.ids.entries())
      batch.push({ rid, encoded: yield* resultOf(target.encode(yield* block.record(row), "record")) });
    batchBytes += block.size;
    if (batchBytes < BATCH_BYTES) continue;
    yield* target.write(batch);
    progress(target.version.count / source.count);
    batch = [];
    batchBytes = 0;
  }
  yield* target.write(batch);
}
