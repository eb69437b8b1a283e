// A claim is the name under which a daemon can be found in a store's directory. It is the daemon's socket or,
// where the directory cannot hold one, a marker whose name says where the socket or pipe is.

import fs from "node:fs";
import type net from "node:net";
import { dirname, join } from "node:path";
import { ProtocolError } from "../../../protocol/errors.ts";
import { storeLocked } from "../failures.ts";
import { errnoOf, IS_WINDOWS } from "../file-system.ts";
import { randomId } from "../format.ts";
import { connect, listen } from "./sockets.ts";

export const CLAIM_PREFIX = ".sectord-lock-";
/** Its socket's random name, and the user in whose private directory that is. */
const MARKER = /^\.sectord-lock-([0-9a-z]{1,16})-(\d{1,10})$/;
/** What binding a socket gives on FAT, exFAT, a Windows drive under WSL, and the shared folders of virtual machines. */
const HOLDS_NO_SOCKET = ["EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EINVAL"];

const ownUser = (): number => process.geteuid?.() ?? 0;

export class Claim {
  readonly path: string;
  readonly isMarker: boolean;
  private readonly address: string;
  private readonly user: number;

  static allIn(directory: string): Claim[] {
    try {
      const names = fs.readdirSync(directory).filter((name) => name.startsWith(CLAIM_PREFIX));
      return names.map((name) => new Claim(directory, name));
    } catch (error) {
      if (errnoOf(error) !== "EACCES" || fs.statSync(directory).uid === ownUser()) throw error;
      const message = `The store "${directory}" is private to another user. Use one of your own.`;
      throw new ProtocolError("StoreLocked", message);
    }
  }

  /** Has the server listen under a new claim. */
  static async stake(directory: string, server: net.Server): Promise<Claim> {
    const name = `${CLAIM_PREFIX}${randomId().toString(36)}`;
    const socket = new Claim(directory, name);
    if (!IS_WINDOWS && (await socket.tryListening(server))) return socket;
    const marker = new Claim(directory, `${name}-${ownUser()}`);
    if (!IS_WINDOWS) makePrivate(dirname(marker.address));
    await listen(server, marker.address);
    marker.mark();
    return marker;
  }

  private constructor(
    private readonly directory: string,
    name: string,
  ) {
    const [, id, user] = MARKER.exec(name) ?? [];
    this.path = join(directory, name);
    this.isMarker = id !== undefined;
    this.user = Number(user ?? ownUser());
    this.address = id === undefined ? this.path : addressElsewhere(directory, id, this.user);
  }

  exists(): boolean {
    return fs.existsSync(this.path) && (!this.isMarker || IS_WINDOWS || fs.existsSync(this.address));
  }

  /** Undefined when its daemon is dead. */
  async connect(): Promise<net.Socket | undefined> {
    if (!this.isMarker || IS_WINDOWS) return connect(this.directory, this.address);
    if (!fs.existsSync(dirname(this.address))) return undefined;
    if (this.user === ownUser()) {
      checkPrivate(dirname(this.address));
      return connect(this.directory, this.address);
    }
    throw storeLocked(this.directory, `it runs as another user. If it has ended, remove "${this.path}"`);
  }

  remove(): void {
    removeQuietly(this.path);
    if (this.isMarker && !IS_WINDOWS) removeQuietly(this.address);
  }

  private async tryListening(server: net.Server): Promise<boolean> {
    try {
      await listen(server, this.path);
      return true;
    } catch (error) {
      // Some FUSE drivers make a plain file instead, which the kernel then reports as a fault of the disk.
      const errno = errnoOf(error) ?? "";
      if (!HOLDS_NO_SOCKET.includes(errno) && !(errno === "EIO" && this.exists())) throw error;
      this.remove();
      return false;
    }
  }

  /** Release 0.1.0 knows no markers, but follows a link. Where there are no links, it cannot start anyway. */
  private mark(): void {
    try {
      if (!IS_WINDOWS) fs.symlinkSync(this.address, this.path);
    } catch {
      // A plain file will do.
    }
    if (!fs.existsSync(this.path)) fs.writeFileSync(this.path, "", { flag: "wx", mode: 0o600 });
  }
}

/** It names the directory too, so that a marker that was copied along with its store leads nowhere. */
function addressElsewhere(directory: string, id: string, user: number): string {
  const { dev, ino } = fs.statSync(directory, { bigint: true });
  // Releases of libuv differ on a Windows volume's `dev`. Programs differ on TMPDIR.
  return IS_WINDOWS ? `\\\\.\\pipe\\sectord-${ino}-${id}` : `/tmp/sectord-${user}/${dev}-${ino}-${id}`;
}

function makePrivate(path: string): void {
  fs.mkdirSync(path, { recursive: true, mode: 0o700 });
  checkPrivate(path);
}

/** Whoever else could put a socket there could pose as a store's owner. */
function checkPrivate(path: string): void {
  const found = fs.lstatSync(path);
  if (found.isDirectory() && found.uid === ownUser() && (found.mode & 0o077) === 0) return;
  const problem = `The store's file system holds no socket, and "${path}" is not a directory private to you.`;
  throw new ProtocolError("IoError", `${problem} Have it removed, or move the store.`, { file: path, errno: "EACCES" });
}

export function removeQuietly(path: string): void {
  try {
    fs.unlinkSync(path);
  } catch {
    // What nobody listens on or holds open is no lock.
  }
}
