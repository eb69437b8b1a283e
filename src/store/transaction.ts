import type { EditableFileSet, Editor, FileVersion } from "../files/schema/file-version.ts";
import { awaitingUpgrade } from "../files/schema/layouts.ts";
import type { Directory } from "../storage/directory.ts";
import { Draft } from "../storage/draft.ts";
import { FORMAT_VERSION } from "../storage/format.ts";
import type { Generations } from "../storage/generations.ts";
import type { RedoBuffer, RedoMark } from "../storage/redo.ts";
import type { SectorFile } from "../storage/sector-file.ts";
import { resultOf, type Task } from "../storage/task.ts";
import { type FileTable, NamedFiles } from "./file-table.ts";

/** What a transaction needs of its store. */
export interface TransactionHost {
  readonly directory: Directory;
  readonly generations: Generations;
  readonly redo: RedoBuffer;
  /** A new, empty data file under a pending name. */
  createSectorFile(name: string): SectorFile;
  readonly upgrade: { obstacleTo(name: string): Error };
}

export type Work<Result> = (transaction: Transaction) => Result | Task<Result>;

/** An uncommitted change: new versions of some files, laid over the committed ones or over an outer transaction. */
export class Transaction extends NamedFiles implements EditableFileSet {
  readonly editor: Editor;
  /** Null stands for a deleted file. */
  readonly changes = new Map<string, FileVersion | null>();
  readonly createdFiles: SectorFile[] = [];
  /** The log holds only changes to cells. Any other change is committed by a checkpoint. */
  needsCheckpoint = false;
  private readonly redoMark: RedoMark;

  constructor(
    private readonly host: TransactionHost,
    private readonly base: FileTable | Transaction,
  ) {
    super(host.directory);
    this.editor = { draft: new Draft(host.generations), redo: host.redo };
    this.redoMark = host.redo.mark();
  }

  /** A store keeps its format, and stays open to the release that wrote it, until something in it changes. */
  get format(): number {
    return this.changes.size > 0 ? FORMAT_VERSION : this.base.format;
  }

  get onlyDeletesFiles(): boolean {
    const { redo } = this.host;
    const changes = [...this.changes];
    const isSalvage = changes.some(([name, version]) => version && version.damage !== this.base.find(name)?.damage);
    const hasEdits = redo.length > 0 || redo.isOverflowed || this.createdFiles.length > 0 || isSalvage;
    return !hasEdits && changes.some(([, version]) => version === null);
  }

  find(name: string): FileVersion | undefined {
    const changed = this.changes.get(name);
    return changed === undefined ? this.base.find(name) : (changed ?? undefined);
  }

  *all(): Iterable<FileVersion> {
    for (const version of this.base.all()) if (!this.changes.has(version.name)) yield version;
    for (const version of this.changes.values()) if (version) yield version;
  }

  isForeign(name: string): boolean {
    return this.base.isForeign(name);
  }

  edit(name: string): FileVersion {
    const current = this.get(name);
    if (current.editor === this.editor) return current;
    const old = awaitingUpgrade(this, current);
    if (old) throw this.host.upgrade.obstacleTo(old.name);
    const edited = current.editedBy(this.editor);
    edited.isEdited = this.changes.has(name);
    this.changes.set(name, edited);
    return edited;
  }

  /** Creates, replaces or, with null, deletes a file as a whole. */
  define(name: string, version: FileVersion | null): void {
    if (version) version.isEdited = true;
    this.changes.set(name, version);
    this.needsCheckpoint = true;
  }

  createSectorFile(name: string): SectorFile {
    const sectors = this.host.createSectorFile(name);
    this.createdFiles.push(sectors);
    sectors.create();
    return sectors;
  }

  /** Runs one step that fails or succeeds as a whole, and leaves this transaction open either way. */
  *attempt<Result>(work: Work<Result>): Task<Result> {
    const inner = new Transaction(this.host, this);
    let result: Result;
    try {
      result = yield* resultOf(work(inner));
    } catch (error) {
      inner.rollBack();
      throw error;
    }
    inner.finish();
    this.absorb(inner);
    return result;
  }

  /** Makes a finished transaction that began inside this one part of it. */
  absorb(inner: Transaction): void {
    for (const [name, version] of inner.changes) this.changes.set(name, version);
    this.createdFiles.push(...inner.createdFiles);
    this.needsCheckpoint ||= inner.needsCheckpoint;
    this.editor.draft.absorb(inner.editor.draft);
  }

  /** Ends the editing, and forgets the files that turned out not to change. */
  finish(): void {
    for (const [name, version] of this.changes) {
      if (!version) continue;
      version.editor = undefined;
      if (!version.isEdited) this.changes.delete(name);
    }
  }

  rollBack(): void {
    this.editor.draft.rollBack();
    this.host.redo.rewind(this.redoMark);
    for (const sectors of this.createdFiles) sectors.discard();
  }
}
