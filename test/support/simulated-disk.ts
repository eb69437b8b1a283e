import { basename, dirname } from "node:path/posix";
import { SimulatedFile } from "./simulated-file.ts";

export function systemError(code) {
  return Object.assign(new Error(`simulated ${code}`), { code });
}

/** Names and the files or directories that they lead to. Each change is atomic, and durable only after a sync. */
class SimulatedDirectory {
  entries = new Map();
  durableEntries = new Map();
  unsyncedChanges = [];
  size = 0;

  /** Gives `node` the name `to` in place of `from`. Either may be undefined. */
  change(node, from, to) {
    applyChange(this.entries, { node, from, to });
    this.unsyncedChanges.push({ node, from, to });
  }

  sync() {
    this.durableEntries = new Map(this.entries);
    this.unsyncedChanges = [];
  }

  copy() {
    const copies = new Map();
    const copyOf = (node) => copies.get(node) ?? copies.set(node, node.copy()).get(node);
    const copyAll = (entries) => new Map([...entries].map(([name, node]) => [name, copyOf(node)]));
    const copy = new SimulatedDirectory();
    copy.entries = copyAll(this.entries);
    copy.durableEntries = copyAll(this.durableEntries);
    copy.unsyncedChanges = this.unsyncedChanges.map((change) => ({ ...change, node: copyOf(change.node) }));
    return copy;
  }

  afterPowerCut(random, survival) {
    const entries = new Map(this.durableEntries);
    // Names and contents reach the disk independently: a rename may well outrun the data.
    const nameSurvival = random.chance(0.5) ? survival : random.pick([0.5, 1]);
    for (const change of this.unsyncedChanges) if (random.chance(nameSurvival)) applyChange(entries, change);
    const directory = new SimulatedDirectory();
    for (const [name, node] of entries) directory.entries.set(name, node.afterPowerCut(random, survival));
    directory.sync();
    return directory;
  }
}

function applyChange(entries, { node, from, to }) {
  if (from !== undefined && entries.get(from) !== node) return;
  entries.delete(from);
  if (to !== undefined) entries.set(to, node);
}

/** A `FileSystem` in memory that knows what has not been synced, and can lose it. */
export class SimulatedDisk {
  /**
   * Told of each call before it takes effect, as `{kind, path, file}`, and may throw to fail it.
   * For a read or a write it may answer a share from 0 to 1, which makes the call a short one.
   */
  beforeCall = () => undefined;
  /** Writes that would take the files past this fail with `fullError`. */
  capacityBytes = Number.POSITIVE_INFINITY;
  fullError = () => systemError("ENOSPC");
  descriptors = new Map();
  lastDescriptor = 0;

  constructor(root = new SimulatedDirectory()) {
    this.root = root;
  }

  /** The disk as the next process finds it after this one is killed: the OS still has all that is unsynced. */
  afterKill() {
    return new SimulatedDisk(this.root.copy());
  }

  afterPowerCut(random, survival = random.pick([0, 0.2, 0.5, 0.8, 0.95])) {
    return new SimulatedDisk(this.root.afterPowerCut(random, survival));
  }

  get usedBytes() {
    const sizeOf = (node) => [...(node.entries?.values() ?? [])].reduce((sum, child) => sum + sizeOf(child), node.size);
    return sizeOf(this.root);
  }

  find(path) {
    return path.split(/[/\\]/).reduce((node, name) => (name === "" ? node : node?.entries?.get(name)), this.root);
  }

  contentsOf(path) {
    const file = this.existing(path);
    const contents = Buffer.alloc(file.size);
    file.read(contents, 0, file.size, 0);
    return contents;
  }

  /** Puts another file under the name, or with undefined none, as another program might. */
  replace(path, contents) {
    const parent = this.existing(dirname(path));
    if (contents) {
      const file = new SimulatedFile();
      file.write(contents, 0, contents.length, 0);
      file.sync();
      parent.change(file, undefined, basename(path));
    } else parent.change(this.existing(path), basename(path), undefined);
    parent.sync();
  }

  open(path, create) {
    this.beforeCall({ kind: create ? "create" : "open", path });
    if (create && this.find(path)) this.find(path).truncate(0);
    else if (create) this.existing(dirname(path)).change(new SimulatedFile(), undefined, basename(path));
    this.descriptors.set(++this.lastDescriptor, { path, file: this.existing(path) });
    return this.lastDescriptor;
  }

  openToRead(path) {
    const descriptor = this.open(path, false);
    this.descriptors.get(descriptor).isReadOnly = true;
    return descriptor;
  }

  close(descriptor) {
    if (!this.descriptors.delete(descriptor)) throw systemError("EBADF");
  }

  read(descriptor, buffer, offset, length, position) {
    const { file, share } = this.use("read", descriptor);
    return file.read(buffer, offset, Math.ceil(length * share), position);
  }

  write(descriptor, buffer, offset, length, position) {
    const { file, share } = this.use("write", descriptor);
    let count = Math.ceil(length * share);
    if (Number.isFinite(this.capacityBytes)) {
      count = Math.min(count, file.size + Math.max(0, this.capacityBytes - this.usedBytes) - position);
      if (count <= 0) throw this.fullError();
    }
    file.write(buffer, offset, count, position);
    return count;
  }

  truncate(descriptor, sizeBytes) {
    this.use("truncate", descriptor).file.truncate(sizeBytes);
  }

  sync(descriptor) {
    this.use("sync", descriptor).file.sync();
  }

  async syncInBackground(descriptor) {
    await new Promise((resolve) => setImmediate(resolve));
    this.sync(descriptor);
  }

  sizeBytes(path) {
    this.beforeCall({ kind: "stat", path });
    return this.find(path)?.size;
  }

  rename(from, to) {
    this.beforeCall({ kind: "rename", path: from });
    this.existing(dirname(from)).change(this.existing(from), basename(from), basename(to));
  }

  remove(path) {
    this.beforeCall({ kind: "remove", path });
    this.existing(dirname(path)).change(this.existing(path), basename(path), undefined);
  }

  list(path) {
    this.beforeCall({ kind: "list", path });
    return [...this.existing(path).entries.keys()];
  }

  makeDirectory(path) {
    if (this.find(path)) return false;
    this.beforeCall({ kind: "makeDirectory", path });
    this.existing(dirname(path)).change(new SimulatedDirectory(), undefined, basename(path));
    this.syncDirectory(dirname(path));
    return true;
  }

  syncDirectory(path) {
    this.beforeCall({ kind: "syncDirectory", path });
    this.existing(path).sync();
  }

  async syncDirectoryInBackground(path) {
    await new Promise((resolve) => setImmediate(resolve));
    this.syncDirectory(path);
  }

  existing(path) {
    const node = this.find(path);
    if (!node) throw systemError("ENOENT");
    return node;
  }

  use(kind, descriptor) {
    const open = this.descriptors.get(descriptor);
    if (!open || (open.isReadOnly && kind !== "read")) throw systemError("EBADF");
    return { file: open.file, share: this.beforeCall({ kind, ...open }) ?? 1 };
  }
}
