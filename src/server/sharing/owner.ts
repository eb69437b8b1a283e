import type { Socket } from "node:net";
import { type CancellationToken, ResponseError } from "vscode-jsonrpc";
import { isFailure } from "../../storage/failures.ts";
import { nodeFileSystem } from "../../storage/file-system.ts";
import { type StoreLock, storeLocked } from "../../storage/lock.ts";
import type { StoreOptions } from "../../store/store.ts";
import { peerOf } from "../daemon/peer.ts";
import { prepareParams } from "../handlers/run.ts";
import { toResponseError } from "../requests/call.ts";
import { isMethodName, methodNotFound } from "../requests/validation.ts";
import type { Departure } from "../session/departure.ts";
import { Session } from "../session/session.ts";
import { StoreHost } from "../session/store-host.ts";
import { Channel, type ChannelListener } from "../wire/channel.ts";
import { fenced } from "./fence.ts";
import { Housekeeper } from "./housekeeper.ts";
import {
  ALIVE,
  answerToFollower,
  INPUT_ENDED,
  JOIN,
  type JoinParams,
  LEAVING,
  LINK_LIMITS,
  NOT_RUN,
  OWN_IDENTITY,
} from "./link-protocol.ts";
import { within } from "./timing.ts";

/** A follower that takes longer to read its last answers treats the owner as killed. */
const FAREWELL_MS = 1000;
const LOCK_POLL_MS = 500;

/** The daemon that holds the lock: it has the store open, and serves the others. */
export class Owner {
  private readonly followers = new Set<FollowerConnection>();
  private isLeaving = false;
  private readonly housekeeper: Housekeeper;
  private readonly lockPoll: NodeJS.Timeout;

  static async start(lock: StoreLock, options: StoreOptions, onLockLost: () => void): Promise<Owner> {
    const fileSystem = fenced(options.fileSystem ?? nodeFileSystem, lock, options.directory);
    try {
      return new Owner(lock, await StoreHost.open({ ...options, fileSystem }), onLockLost);
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  private constructor(
    private readonly lock: StoreLock,
    readonly host: StoreHost,
    onLockLost: () => void,
  ) {
    this.housekeeper = new Housekeeper(host);
    this.lockPoll = setInterval(() => lock.isIntact() || onLockLost(), LOCK_POLL_MS).unref();
    lock.serve((socket) => {
      // A latecomer stays connected until the lock is free, and takes the disconnection as its cue.
      const follower = new FollowerConnection(socket, host, this.isLeaving);
      this.followers.add(follower);
      if (!this.isLeaving) this.housekeeper.prepareForTakeover();
      socket.on("close", () => follower.stop().then(() => this.followers.delete(follower)));
    });
  }

  /** The owner's own session must be closed, or closing. */
  async close(ownSession: Promise<unknown>): Promise<void> {
    clearInterval(this.lockPoll);
    this.isLeaving = true;
    await Promise.all([ownSession, this.housekeeper.stop(), ...[...this.followers].map((follower) => follower.stop())]);
    // The fence would refuse a closing checkpoint.
    if (!this.lock.isIntact()) this.host.distrustMemory();
    await this.host.close();
    this.lock.release();
    await within(FAREWELL_MS, Promise.all([...this.followers].map((follower) => follower.sayFarewell())));
    for (const follower of this.followers) follower.socket.destroy();
  }
}

/** Another daemon's client, as the owner sees it. */
class FollowerConnection implements ChannelListener {
  private readonly channel: Channel;
  private session: Session | undefined;
  private stopped: Promise<unknown> | undefined;
  private noteAllAnswered: () => void = () => {};
  private readonly allAnswered = new Promise<void>((resolve) => {
    this.noteAllAnswered = resolve;
  });

  constructor(
    readonly socket: Socket,
    private readonly host: StoreHost,
    isLate: boolean,
  ) {
    this.channel = new Channel(socket, socket, this, LINK_LIMITS);
    if (isLate) this.stop();
  }

  onRequest(method: string, params: unknown, token: CancellationToken): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const refuse = (error: unknown): void => {
        const wasNotRun = this.stopped && isFailure(error, "RequestCancelled");
        reject(wasNotRun ? notRun() : toResponseError(error));
      };
      try {
        if (this.stopped) throw notRun();
        if (method === JOIN) return resolve(this.join(params as JoinParams));
        if (method === INPUT_ENDED) return resolve(this.inputEnded(params as { departure: Departure }));
        if (!this.session || !isMethodName(method)) throw methodNotFound(method);
        this.session.submit({
          method,
          params: prepareParams(method, params),
          token,
          arrivedAt: performance.now(),
          resolve: (result, changes) => resolve(answerToFollower(changes, result)),
          reject: refuse,
        });
      } catch (error) {
        refuse(error);
      }
    });
  }

  onEnd(): void {
    this.noteAllAnswered();
  }

  onBroken(): void {
    this.socket.destroy();
  }

  stop(): Promise<unknown> {
    this.channel.stopReading();
    this.stopped ??= this.session?.close() ?? Promise.resolve();
    return this.stopped;
  }

  async sayFarewell(): Promise<void> {
    if (!this.session) {
      this.socket.destroy();
      return;
    }
    await this.allAnswered;
    if (this.socket.destroyed) return;
    this.channel.notify(LEAVING, {});
    // If we hung up first, the follower's next write would fail and take these unread words with it.
    await new Promise((resolve) => this.socket.once("close", resolve));
  }

  private inputEnded({ departure }: { departure: Departure }): null {
    this.session?.inputEnded(departure);
    this.channel.notify(ALIVE, {});
    return null;
  }

  private join({ version, user, durability, handover }: JoinParams): null {
    const directory = this.host.store.directory.path;
    if (version !== OWN_IDENTITY.version) {
      throw storeLocked(
        directory,
        `it is version ${OWN_IDENTITY.version}, not ${version}; close the programs that use it`,
      );
    }
    if (user !== OWN_IDENTITY.user) throw storeLocked(directory, "it runs as another user");
    this.session ??= new Session(this.host, peerOf(this.channel, durability), handover);
    return null;
  }
}

function notRun(): ResponseError<undefined> {
  return new ResponseError(NOT_RUN, "The store's owner is leaving.");
}
