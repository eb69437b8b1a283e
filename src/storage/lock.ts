import fs from "node:fs";
import net from "node:net";
import { join } from "node:path";
import { isWriteRefusal } from "./access.ts";
import { ioError, storeGone } from "./failures.ts";
import { errnoOf, IS_WINDOWS } from "./file-system.ts";
import { CATALOG_NAME } from "./format.ts";
import { CLAIM_PREFIX, Claim, removeQuietly } from "./lock/claims.ts";
import { connect } from "./lock/sockets.ts";
import { inheritAccess } from "./ownership.ts";

const GUARD_NAME = ".sectord-guard";
/** libuv's `UV_FS_O_EXLOCK`, which Node passes on but does not name, and the errno when another has the lock. */
const EXCLUSIVE_OPEN: Partial<Record<NodeJS.Platform, { flag: number; refusal: string }>> = {
  darwin: { flag: 0x20, refusal: "EAGAIN" },
  win32: { flag: 0x10000000, refusal: "EBUSY" },
};
/**
 * An open file keeps the directory's inode number, on which a marker depends, from changing on FAT.
 * Under WSL it also rules out, and is ruled out by, the exclusive open of a daemon on Windows.
 */
const PLAIN_OPEN = { flag: 0, refusal: "EACCES" };
const READ_ONLY_ADVICE = "To read a store that you cannot write, open it with --read-only.";

export function isLockFile(name: string): boolean {
  return name.startsWith(CLAIM_PREFIX) || name === GUARD_NAME;
}

/**
 * The right to open a store's files. It is a listening socket, so the OS ends it when its holder dies
 * and keeps it while the holder is paused. Other daemons reach the holder through the same socket.
 */
export class StoreLock {
  private readonly server = net.createServer((socket) => this.accept(socket));
  private readonly waiting: net.Socket[] = [];
  private listener: ((socket: net.Socket) => void) | undefined;
  private claim: Claim | undefined;
  private guard: number | undefined;
  private hadCatalog = false;

  /**
   * One attempt: the lock, or a connection to a daemon that holds it or is trying to.
   * Undefined means that two starters met, and each should try again after a random pause.
   */
  static async acquire(directory: string): Promise<StoreLock | net.Socket | undefined> {
    const lock = new StoreLock(directory);
    let outcome: StoreLock | net.Socket | undefined;
    try {
      outcome = (await connectToAny(Claim.allIn(directory))) ?? (await lock.take());
      return outcome;
    } catch (error) {
      if (!fs.existsSync(directory)) throw storeGone(directory);
      throw ioError("lock", directory, error, isWriteRefusal(error) ? READ_ONLY_ADVICE : undefined);
    } finally {
      if (outcome !== lock) lock.release();
    }
  }

  /** A connection to the lock's holder, if it has one that can be reached. This writes nothing. */
  static async findOwner(directory: string): Promise<net.Socket | undefined> {
    try {
      return await connectToAny(Claim.allIn(directory));
    } catch {
      return undefined;
    }
  }

  private constructor(private readonly directory: string) {}

  /** Hands over every connection, also those that came before this call. */
  serve(listener: (socket: net.Socket) => void): void {
    this.listener = listener;
    for (const socket of this.waiting.splice(0)) if (!socket.destroyed) listener(socket);
  }

  /** False once someone has deleted the claim, or the whole store, from under its holder. */
  isIntact(): boolean {
    if (!this.claim?.exists()) return false;
    if (!IS_WINDOWS) return true;
    // Deleting a store there may stop at the guard, before it has reached the claim.
    const hasCatalog = fs.existsSync(join(this.directory, CATALOG_NAME));
    this.hadCatalog ||= hasCatalog;
    return hasCatalog || !this.hadCatalog;
  }

  release(): void {
    this.claim?.remove();
    if (this.guard !== undefined) fs.closeSync(this.guard);
    this.guard = undefined;
    this.server.close();
    for (const socket of this.waiting.splice(0)) socket.destroy();
  }

  /** For a store that is being removed. Windows deletes the guard only once it is closed, and others safely only before. */
  releaseAndRemove(): void {
    if (!IS_WINDOWS) removeQuietly(join(this.directory, GUARD_NAME));
    this.release();
    if (IS_WINDOWS) removeQuietly(join(this.directory, GUARD_NAME));
  }

  private accept(socket: net.Socket): void {
    socket.on("error", () => socket.destroy());
    if (this.listener) this.listener(socket);
    else this.waiting.push(socket);
  }

  /**
   * Each starter listens under a name of its own and then looks for others. Of two that race, at least one
   * sees the other and backs off. With one shared name, both could remove a dead holder's socket and bind.
   */
  private async take(): Promise<StoreLock | net.Socket | undefined> {
    const claim = await Claim.stake(this.directory, this.server);
    this.claim = claim;
    const others = Claim.allIn(this.directory).filter((other) => other.path !== claim.path);
    const rival = await connectToAny(others);
    rival?.destroy();
    // A rival that probed between our bind and our listen took the socket for dead, and removed it.
    if (rival || !claim.exists()) return undefined;
    if (!this.takeGuard(claim)) return IS_WINDOWS ? connectToFirstRelease(this.directory) : undefined;
    for (const dead of others) dead.remove();
    return this;
  }

  /**
   * A second lock, where the OS has one. macOS refuses connections to a paused holder once its backlog is full,
   * as if it were dead, and a Windows pipe is not seen from another machine or container.
   */
  private takeGuard({ isMarker }: Claim): boolean {
    const mode = EXCLUSIVE_OPEN[process.platform] ?? (isMarker ? PLAIN_OPEN : undefined);
    if (!mode) return true;
    const path = join(this.directory, GUARD_NAME);
    const { O_RDWR, O_CREAT, O_NONBLOCK = 0, O_NOFOLLOW = 0 } = fs.constants;
    try {
      const flags = O_RDWR | O_CREAT | O_NONBLOCK | O_NOFOLLOW | mode.flag;
      this.guard = fs.openSync(path, flags, 0o600);
      inheritAccess(this.guard, path);
      return true;
    } catch (error) {
      if (errnoOf(error) === mode.refusal) return false;
      throw error;
    }
  }
}

async function connectToAny(claims: Claim[]): Promise<net.Socket | undefined> {
  for (const claim of claims) {
    const socket = await claim.connect();
    if (socket) return socket;
  }
  return undefined;
}

/** On Windows, release 0.1.0 holds the guard and stakes no claim. Reaching it lets it say who it is. */
function connectToFirstRelease(directory: string): Promise<net.Socket | undefined> {
  const { dev, ino } = fs.statSync(directory, { bigint: true });
  return connect(directory, `\\\\.\\pipe\\sectord-${dev}-${ino}`);
}
