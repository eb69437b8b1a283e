import { ProtocolError } from "../../protocol/errors.ts";
import type { FileSet, FileVersion } from "../files/schema/file-version.ts";
import type { Directory } from "../storage/directory.ts";
import { unsupportedFormat } from "../storage/failures.ts";
import { checkFileName, collisionKey } from "./file-names.ts";

/** Looks files up by name, and explains a name that leads nowhere. */
export abstract class NamedFiles implements FileSet {
  constructor(protected readonly directory: Directory) {}

  /** The oldest format version that holds these files. */
  abstract get format(): number;
  abstract find(name: string): FileVersion | undefined;
  abstract all(): Iterable<FileVersion>;

  get(name: string): FileVersion {
    const version = this.getEvenIfDamaged(name);
    // If a foreign file kept the log from being replayed, that is the thing to say.
    if (version.damage) version.sectors.checkHeaderOnce();
    version.checkUsable();
    return version;
  }

  getEvenIfDamaged(name: string): FileVersion {
    const version = this.find(name);
    if (version) return version;
    checkFileName(name);
    if (this.isForeign(name)) {
      this.directory.checkUndisturbed();
      throw unsupportedFormat(name, "is in the store's directory, but is not one of its files");
    }
    throw new ProtocolError("FileNotFound", `The store has no file "${name}". Create it first.`, { file: name });
  }

  protected abstract isForeign(name: string): boolean;
}

/** A commit copies at most this many entries, unless it has to copy them all. */
const MAX_RECENT = 32;

/** The files as of one commit. It never changes: the next commit makes another table. */
export class FileTable extends NamedFiles {
  constructor(
    directory: Directory,
    private readonly versions: ReadonlyMap<string, FileVersion>,
    readonly format: number,
    /** All of a store's tables share it, because the last one says which names on disk are the store's own. */
    private readonly latest = { versions },
    /** Later versions of some of those files, so that a commit costs no more in a store of thousands. */
    private readonly recent: ReadonlyMap<string, FileVersion> = new Map(),
  ) {
    super(directory);
  }

  find(name: string): FileVersion | undefined {
    return this.recent.get(name) ?? this.versions.get(name);
  }

  *all(): Iterable<FileVersion> {
    for (const [name, version] of this.versions) yield this.recent.get(name) ?? version;
  }

  /** The table of the next commit. Null stands for a deleted file. */
  after(changes: ReadonlyMap<string, FileVersion | null>, format: number): FileTable {
    const recent = new Map([...this.recent, ...changes]);
    const keepsNames = [...changes].every(([name, version]) => version && this.versions.has(name));
    if (keepsNames && recent.size <= MAX_RECENT)
      return new FileTable(this.directory, this.versions, format, this.latest, recent as Map<string, FileVersion>);
    const versions = new Map(this.versions);
    for (const [name, version] of recent) {
      if (version) versions.set(name, version);
      else versions.delete(name);
    }
    this.latest.versions = versions;
    return new FileTable(this.directory, versions, format, this.latest);
  }

  isForeign(name: string): boolean {
    return this.directory.has(name) && !this.ownsDiskName(name);
  }

  private ownsDiskName(name: string): boolean {
    const key = collisionKey(name);
    for (const own of this.latest.versions.keys()) {
      // Where names ignore case, another spelling finds the same disk file.
      if (own === name || (collisionKey(own) === key && !this.directory.list().includes(name))) return true;
    }
    return false;
  }
}
