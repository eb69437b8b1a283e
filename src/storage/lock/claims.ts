// A claim is the name under which a daemon can be found in a store's directory. It is the daemon's socket or,
// where the directory cannot hold one, a marker whose name says where the socket or pipe is.

import fs from "node:fs";
import net from "node:net";
import { dirname, join } from "node:path";
import { ProtocolError } from "../../../protocol/errors.ts";
import { isWriteRefusal } from "../access.ts";
import { storeLocked } from "../failures.ts";
import { errnoOf, IS_WINDOWS } from "../file-system.ts";
import { randomId } from "../format.ts";
import { connect, listen, OPEN_TO_ALL } from "./sockets.ts";

export const CLAIM_PREFIX = ".sectord-lock-";
/** Its socket's random name, and the user in whose private directory that is. */
const MARKER = /^\.sectord-lock-([0-9a-z]{1,16})-(\d{1,10})$/;
/**
 * A file system that holds no socket may say so in any way: EPERM, EIO, or an error that Node has no name for.
 * So it is assumed unless binding fails for one of these reasons, which are about rights and resources.
 */
const HOLDS_SOCKETS_OTHERWISE = ["EACCES", "EROFS", "ENOSPC", "EDQUOT", "EMFILE", "ENFILE", "ENOMEM"];
/**
 * A daemon in another user's directory, as root's may be, keeps a second socket beside its own. Anyone may connect to it,
 * and it says nothing. So that user can tell a dead daemon from a live one, and cannot make a live one work for them.
 */
const BEACON_SUFFIX = ".beacon";

const ownUser = (): number => process.geteuid?.() ?? 0;

export class Claim {
  readonly path: string;
  readonly isMarker: boolean;
  private readonly address: string;
  private readonly user: number;
  private beacon: net.Server | undefined;

  static allIn(directory: string): Claim[] {
    try {
      const names = fs
        .readdirSync(directory)
        .filter((name) => name.startsWith(CLAIM_PREFIX) && !name.endsWith(BEACON_SUFFIX));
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
    try {
      return await this.connectToAddress();
    } catch (error) {
      if (!isWriteRefusal(error)) throw error;
      if (await this.isBeaconDead()) return undefined;
      throw this.heldByAnotherUser();
    }
  }

  remove(): void {
    removeQuietly(this.path);
    if (!IS_WINDOWS) removeQuietly(this.isMarker ? this.address : this.beaconPath);
    this.beacon?.close();
  }

  private get beaconPath(): string {
    return `${this.path}${BEACON_SUFFIX}`;
  }

  private async connectToAddress(): Promise<net.Socket | undefined> {
    if (!this.isMarker || IS_WINDOWS) return connect(this.directory, this.address);
    if (!fs.existsSync(dirname(this.address))) return undefined;
    if (this.user === ownUser()) {
      checkPrivate(dirname(this.address));
      return connect(this.directory, this.address);
    }
    throw this.heldByAnotherUser();
  }

  private async isBeaconDead(): Promise<boolean> {
    if (!fs.existsSync(this.beaconPath)) return false;
    const socket = await connect(this.directory, this.beaconPath);
    socket?.destroy();
    return socket === undefined;
  }

  private heldByAnotherUser(): ProtocolError {
    return storeLocked(this.directory, `it runs as another user. If it has ended, remove "${this.path}"`);
  }

  private async tryListening(server: net.Server): Promise<boolean> {
    try {
      await listen(server, this.path);
    } catch (error) {
      if (HOLDS_SOCKETS_OTHERWISE.includes(errnoOf(error) ?? "")) throw error;
      // Some FUSE drivers make a plain file instead.
      this.remove();
      return false;
    }
    if (fs.statSync(this.directory).uid !== ownUser()) await this.lightBeacon();
    return true;
  }

  private async lightBeacon(): Promise<void> {
    this.beacon = net.createServer((socket) => socket.destroy());
    // The lock holds without it.
    await listen(this.beacon, this.beaconPath, OPEN_TO_ALL).catch(() => {});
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
