import { dirname, join } from "node:path";
import { Chores } from "./chores.ts";
import { ioError, tryTidying } from "./failures.ts";
import { errnoOf, type FileSystem } from "./file-system.ts";

export const GITIGNORE_NAME = ".gitignore";
const GITIGNORE = Buffer.from("# A sectord store\n*\n");
const MAX_DESCRIPTORS = 64;

/** A file that holds one of the directory's descriptors. */
export interface OpenFile {
  readonly name: string;
  readonly label: string;
  readonly lastUse: number;
  readonly mustStayOpen: boolean;
  close(): void;
  abandon(): void;
}

/** A store's directory, and the bounded set of descriptors that its files share. */
export class Directory {
  /**
   * The first sync that failed. The OS may have dropped the unwritten data and will not say so again,
   * so nothing in memory can be trusted to match the disk any more.
   */
  syncFailure: Error | undefined;
  readonly openFiles = new Set<OpenFile>();
  readonly chores = new Chores(() => this.syncFailure !== undefined);
  /** Asked before damage is reported. Without the lock, it throws if that may be a writer's doing. */
  checkUndisturbed: () => void = () => {};

  constructor(
    readonly fileSystem: FileSystem,
    readonly path: string,
    readonly isReadOnly = false,
  ) {}

  pathOf(name: string): string {
    return join(this.path, name);
  }

  exists(): boolean {
    return this.attempt("look up", this.path, () => this.fileSystem.sizeBytes(this.path)) !== undefined;
  }

  /** A directory that was there already may hold the user's own files, so only a new one is hidden from git. */
  make({ isIgnoredByGit = true } = {}): void {
    const isNew = this.attempt("create the directory", this.path, () => this.fileSystem.makeDirectory(this.path));
    if (isNew && isIgnoredByGit) tryTidying(() => this.attempt("write", GITIGNORE_NAME, () => this.writeGitignore()));
  }

  list(): string[] {
    return this.attempt("list", this.path, () => this.fileSystem.list(this.path));
  }

  sizeBytes(name: string): number | undefined {
    return this.attempt("look up", name, () => this.fileSystem.sizeBytes(this.pathOf(name)));
  }

  has(name: string): boolean {
    return this.sizeBytes(name) !== undefined;
  }

  rename(from: string, to: string): void {
    this.checkTrusted();
    this.attempt("rename", from, () => this.fileSystem.rename(this.pathOf(from), this.pathOf(to)));
  }

  remove(name: string): void {
    this.attempt("remove", name, () => this.fileSystem.remove(this.pathOf(name)));
  }

  sync(anchor: string): void {
    try {
      this.withDescriptor(() => this.fileSystem.syncDirectory(this.path, this.pathOf(anchor)));
    } catch (error) {
      throw this.noteSyncFailure(this.path, error);
    }
  }

  async syncInBackground(anchor: string): Promise<void> {
    try {
      await this.withDescriptor(() => this.fileSystem.syncDirectoryInBackground(this.path, this.pathOf(anchor)));
    } catch (error) {
      throw this.noteSyncFailure(this.path, error);
    }
  }

  /** Whoever has waited must ask this before it touches the disk again, which may have a new owner by then. */
  checkTrusted(): void {
    if (this.syncFailure) throw this.syncFailure;
  }

  /** Whoever made the directory may not have synced its parent, and all that is in it would go with its name. */
  syncOwnName(): void {
    const parent = dirname(this.path);
    try {
      this.withDescriptor(() => this.fileSystem.syncDirectory(parent));
    } catch (error) {
      // A sandbox may show us the store and not its parent.
      if (errnoOf(error) !== "EACCES" && errnoOf(error) !== "EPERM") throw ioError("sync", parent, error);
    }
  }

  noteSyncFailure(name: string, cause: unknown): Error {
    this.syncFailure ??= ioError("sync", name, cause);
    return this.syncFailure;
  }

  openDescriptor(file: OpenFile, create: boolean): number {
    this.checkTrusted();
    if (this.openFiles.size >= MAX_DESCRIPTORS) this.closeIdlest();
    const path = this.pathOf(file.name);
    const descriptor = this.withDescriptor(() =>
      this.isReadOnly ? this.fileSystem.openToRead(path) : this.fileSystem.open(path, create),
    );
    this.openFiles.add(file);
    return descriptor;
  }

  closeAll(): void {
    for (const file of this.openFiles) file.abandon();
  }

  private writeGitignore(): void {
    const { fileSystem } = this;
    const descriptor = fileSystem.open(this.pathOf(GITIGNORE_NAME), true);
    try {
      for (let done = 0; done < GITIGNORE.length; ) {
        done += fileSystem.write(descriptor, GITIGNORE, done, GITIGNORE.length - done, done);
      }
    } finally {
      fileSystem.close(descriptor);
    }
  }

  /** Runs a call that needs a descriptor, giving up our own while the process has none to spare. */
  private withDescriptor<Result>(call: () => Result): Result {
    for (;;) {
      try {
        return call();
      } catch (error) {
        const isShort = errnoOf(error) === "EMFILE" || errnoOf(error) === "ENFILE";
        if (!isShort || !this.closeIdlest()) throw error;
      }
    }
  }

  private closeIdlest(): boolean {
    let idlest: OpenFile | undefined;
    for (const file of this.openFiles) {
      if (!file.mustStayOpen && (!idlest || file.lastUse < idlest.lastUse)) idlest = file;
    }
    idlest?.close();
    return idlest !== undefined;
  }

  private attempt<Result>(action: string, name: string, call: () => Result): Result {
    try {
      return call();
    } catch (error) {
      throw ioError(action, name, error);
    }
  }
}
