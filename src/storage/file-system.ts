import fs from "node:fs";
import os from "node:os";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { inheritAccess } from "./ownership.ts";

/** Every system call the engine makes, so that tests can fail, tear and drop them. Errors carry an errno in `code`. */
export interface FileSystem {
  /** Opens for reading and writing. `create` makes the file when missing, and empties it otherwise. */
  open(path: string, create: boolean): number;
  openToRead(path: string): number;
  close(descriptor: number): void;
  /** May read less than asked. Answers 0 at the end of the file. */
  read(descriptor: number, buffer: Uint8Array, offset: number, length: number, position: number): number;
  /** May write less than asked. */
  write(descriptor: number, buffer: Uint8Array, offset: number, length: number, position: number): number;
  truncate(descriptor: number, sizeBytes: number): void;
  sync(descriptor: number): void;
  syncInBackground(descriptor: number): Promise<void>;
  /** Undefined when nothing has this path. */
  sizeBytes(path: string): number | undefined;
  /** Replaces `to` atomically. */
  rename(from: string, to: string): void;
  remove(path: string): void;
  list(directory: string): string[];
  /** Durably makes a private directory and its missing parents. Answers false if it was there. */
  makeDirectory(path: string): boolean;
  /** Makes creations, renames and removals durable. `anchor` is a file in the directory that was just changed. */
  syncDirectory(path: string, anchor?: string): void;
  /** Throws at once, and does not reject, if it cannot get a descriptor. */
  syncDirectoryInBackground(path: string, anchor: string): Promise<void>;
}

export function errnoOf(error: unknown): string | undefined {
  const { code, errno } = (error ?? {}) as NodeJS.ErrnoException;
  // libuv has no name for a used-up quota, so Node calls it unknown.
  if (errno === -os.constants.errno.EDQUOT) return "EDQUOT";
  return typeof code === "string" ? code : undefined;
}

export const IS_WINDOWS = process.platform === "win32";
const { O_RDONLY, O_RDWR, O_CREAT, O_TRUNC, O_NOFOLLOW = 0 } = fs.constants;
const RENAME_ATTEMPTS = 20;
const RENAME_PAUSE_MS = 50;

function open(path: string, create: boolean): number {
  // Following a link would let a name in the store reach a file outside it.
  const descriptor = fs.openSync(path, O_RDWR | O_NOFOLLOW | (create ? O_CREAT | O_TRUNC : 0), 0o600);
  if (create) inheritAccess(descriptor, path);
  return descriptor;
}

function rename(from: string, to: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      // Virus scanners and indexers on Windows hold new files open for a moment.
      const isHeld = IS_WINDOWS && ["EPERM", "EACCES", "EBUSY"].includes(errnoOf(error) ?? "");
      if (!isHeld || attempt === RENAME_ATTEMPTS) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RENAME_PAUSE_MS);
    }
  }
}

/** Windows cannot flush a directory. Flushing a file in it writes out the NTFS journal up to that file's last change. */
function openToSyncNames(directory: string, anchor: string): number {
  return IS_WINDOWS ? fs.openSync(anchor, "r+") : fs.openSync(directory, "r");
}

/** Some network and virtual file systems cannot sync a directory, and order its changes themselves. */
function ignoreIfUnsupported(error: unknown): void {
  if (!["EINVAL", "ENOTSUP"].includes(errnoOf(error) ?? "")) throw error;
}

function syncDirectory(path: string, anchor?: string): void {
  if (IS_WINDOWS && anchor === undefined) return;
  const descriptor = openToSyncNames(path, anchor ?? path);
  try {
    fs.fsyncSync(descriptor);
  } catch (error) {
    ignoreIfUnsupported(error);
  } finally {
    fs.closeSync(descriptor);
  }
}

function syncDirectoryInBackground(path: string, anchor: string): Promise<void> {
  const descriptor = openToSyncNames(path, anchor);
  return promisify(fs.fsync)(descriptor)
    .catch(ignoreIfUnsupported)
    .finally(() => fs.closeSync(descriptor));
}

function makeDirectory(path: string): boolean {
  if (fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) return false;
  const parent = dirname(path);
  if (parent !== path && !fs.existsSync(parent)) makeDirectory(parent);
  let isOurs = true;
  try {
    fs.mkdirSync(path, { mode: 0o700 });
  } catch (error) {
    // Another daemon may be starting on the same path.
    if (errnoOf(error) !== "EEXIST" || !fs.statSync(path).isDirectory()) throw error;
    isOurs = false;
  }
  syncDirectory(parent);
  return isOurs;
}

export const nodeFileSystem: FileSystem = {
  open,
  openToRead: (path) => fs.openSync(path, O_RDONLY | O_NOFOLLOW),
  close: fs.closeSync,
  read: fs.readSync,
  write: fs.writeSync,
  truncate: fs.ftruncateSync,
  // On macOS libuv turns this into F_FULLFSYNC, which also empties the drive's cache.
  sync: fs.fdatasyncSync,
  syncInBackground: promisify(fs.fdatasync),
  sizeBytes: (path) => fs.lstatSync(path, { throwIfNoEntry: false })?.size,
  rename,
  remove: fs.unlinkSync,
  list: (directory) => fs.readdirSync(directory),
  makeDirectory,
  syncDirectory,
  syncDirectoryInBackground,
};
