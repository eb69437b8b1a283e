import type { Socket } from "node:net";
import { nodeFileSystem } from "../../storage/file-system.ts";
import type { StoreLock } from "../../storage/lock.ts";
import type { StoreOptions } from "../../store/store.ts";
import { Runner } from "../runner/runner.ts";
import type { Call } from "../session/call.ts";
import type { Departure } from "../session/departure.ts";
import type { Peer } from "../session/peer.ts";
import type { SavedState } from "../session/session-state.ts";
import { StoreHost } from "../session/store-host.ts";
import { fenced } from "./fence.ts";
import { FollowerConnection } from "./follower-connection.ts";
import { Housekeeper } from "./housekeeper.ts";
import type { OnLost, Route } from "./route.ts";
import { within } from "./timing.ts";

/** A follower that takes longer to read its last answers treats the owner as killed. */
const FAREWELL_MS = 1000;
/** How long an open transaction or a long write may keep a newer daemon waiting for the store. */
const GIVE_WAY_MS = 3000;
const LOCK_POLL_MS = 500;

/** The route of the daemon that holds the lock: it has the store open, and serves the others too. */
export class Owner implements Route {
  private readonly runner: Runner;
  private readonly followers = new Set<FollowerConnection>();
  private readonly housekeeper: Housekeeper;
  private readonly lockPoll: NodeJS.Timeout;
  private isLeaving = false;
  /** The newer daemons that have asked for the store. */
  private readonly newcomers: Socket[] = [];

  static async start(
    lock: StoreLock,
    options: StoreOptions,
    peer: Peer,
    saved: SavedState | undefined,
    onLost: OnLost,
  ): Promise<Owner> {
    const fileSystem = fenced(options.fileSystem ?? nodeFileSystem, lock, options.directory);
    try {
      return new Owner(lock, await StoreHost.open({ ...options, fileSystem }), peer, saved, onLost);
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  private constructor(
    private readonly lock: StoreLock,
    private readonly host: StoreHost,
    peer: Peer,
    saved: SavedState | undefined,
    private readonly onLost: OnLost,
  ) {
    this.runner = new Runner(host, peer, saved);
    this.housekeeper = new Housekeeper(host);
    this.lockPoll = setInterval(() => lock.isIntact() || this.stepDown(), LOCK_POLL_MS).unref();
    lock.serve((socket) => {
      const follower = new FollowerConnection(socket, host, () => this.giveWay(socket));
      this.followers.add(follower);
      // A latecomer stays connected until the lock is free, and takes the disconnection as its cue.
      if (this.isLeaving) follower.stop();
      else this.housekeeper.prepareForTakeover();
      socket.on("close", () => follower.stop().then(() => this.followers.delete(follower)));
    });
  }

  submit(call: Call): void {
    this.runner.submit(call);
  }

  inputEnded(departure: Departure): void {
    this.runner.inputEnded(departure);
  }

  async close(): Promise<void> {
    await this.leave();
  }

  private get hasSuccessor(): boolean {
    return this.newcomers.some((socket) => socket.writable);
  }

  /** A newcomer that dies before the store is free for it costs nobody a transaction or a snapshot. */
  private async giveWay(newcomer: Socket): Promise<void> {
    this.newcomers.push(newcomer);
    const hungUp = new Promise((resolve) => newcomer.once("close", resolve));
    const writersStopped = this.housekeeper.stopWriters();
    await within(GIVE_WAY_MS, Promise.race([writersStopped.answered, hungUp]));
    // One that was dead already shows it only once its welcome has been written, or its socket has been read again.
    await new Promise((resolve) => setImmediate(setImmediate, resolve));
    if (newcomer.writable) this.stepDown();
    else await writersStopped.close();
  }

  /** Lets go of the store, while our own client goes on. */
  private stepDown(): void {
    if (this.isLeaving) return;
    const { hasSuccessor } = this;
    const calls: Call[] = [];
    this.onLost(this.leave((call) => calls.push(call)).then((state) => ({ state, calls, hasSuccessor })));
  }

  private async leave(onNotRun?: (call: Call) => void): Promise<SavedState> {
    clearInterval(this.lockPoll);
    this.isLeaving = true;
    const [state] = await Promise.all([
      this.runner.close(onNotRun),
      this.housekeeper.stop(),
      ...[...this.followers].map((follower) => follower.stop()),
    ]);
    // The fence would refuse a closing checkpoint.
    if (!this.lock.isIntact()) this.host.distrustMemory();
    await this.host.close();
    this.lock.release();
    const farewell = { hasSuccessor: this.hasSuccessor };
    await within(FAREWELL_MS, Promise.all([...this.followers].map((follower) => follower.sayFarewell(farewell))));
    for (const follower of this.followers) follower.socket.destroy();
    return state;
  }
}
