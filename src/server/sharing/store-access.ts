import type { Socket } from "node:net";
import { canWriteStore } from "../../storage/access.ts";
import { Directory } from "../../storage/directory.ts";
import { storeLocked } from "../../storage/failures.ts";
import { nodeFileSystem } from "../../storage/file-system.ts";
import { StoreLock } from "../../storage/lock.ts";
import type { StoreOptions } from "../../store/store.ts";
import { cancelled } from "../requests/failures.ts";
import type { Call } from "../session/call.ts";
import type { Departure } from "../session/departure.ts";
import type { Peer } from "../session/peer.ts";
import type { SavedState } from "../session/session-state.ts";
import { Link } from "./link.ts";
import { Owner } from "./owner.ts";
import { Reader } from "./reader.ts";
import type { OnLost, Route } from "./route.ts";
import { delay } from "./timing.ts";

const GIVE_UP_MS = 15_000;
const FIRST_BACKOFF_MS = 4;
const MAX_BACKOFF_MS = 250;
const RETRY_MS = 2000;
/** How long the lock is left to a newer daemon that has asked for it. */
const SUCCESSOR_WAIT_MS = 1000;
/** How long a program that has hung up still waits for an owner to let it in. */
const PARTING_JOIN_MS = 1500;

/** Finds one connection's route to its store, and a new one whenever that is lost. */
export class StoreAccess {
  private route: Route | undefined;
  private saved: SavedState | undefined;
  private handingOver: Promise<void> | undefined;
  private connecting: Promise<void> | undefined;
  private joining: Socket | undefined;
  private leaveLockUntil = 0;
  private avoidsOwner = false;
  private departure: Departure | undefined;
  private retry: NodeJS.Timeout | undefined;
  private readonly waiting: Call[] = [];
  private isClosed = false;
  private closing: Promise<void> | undefined;

  /** `onOwnerSilent` is told when the access closes by itself, because its input has ended and its owner is paused. */
  constructor(
    private readonly options: StoreOptions,
    private readonly peer: Peer,
    private readonly onOwnerSilent: () => void = () => {},
  ) {}

  async open(): Promise<void> {
    if (!this.peer.settings.readOnly) new Directory(nodeFileSystem, this.options.directory).make();
    this.connecting = this.connect();
    try {
      await this.connecting;
    } finally {
      this.connecting = undefined;
    }
  }

  submit(call: Call): void {
    if (this.isClosed) {
      call.reject(cancelled());
    } else if (this.route && this.waiting.length === 0) {
      this.route.submit(call);
    } else {
      this.waiting.push(call);
      this.reconnect();
    }
  }

  inputEnded(departure: Departure): void {
    const giveUp = (): void => {
      this.onOwnerSilent();
      this.close();
    };
    this.departure = departure;
    this.route?.inputEnded(departure, giveUp);
    if (!this.route && departure === "program") setTimeout(() => this.joining && giveUp(), PARTING_JOIN_MS).unref();
  }

  close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.retry);
    this.joining?.destroy();
    this.closing ??= this.disconnect();
    return this.closing;
  }

  private async disconnect(): Promise<void> {
    await this.connecting?.catch(() => {});
    await this.handingOver;
    const { route } = this;
    this.route = undefined;
    await route?.close();
    for (const call of this.waiting.splice(0)) call.reject(cancelled());
  }

  private async connect(): Promise<void> {
    await this.handingOver;
    const deadline = performance.now() + GIVE_UP_MS;
    for (let backoffMs = FIRST_BACKOFF_MS; ; backoffMs = Math.min(2 * backoffMs, MAX_BACKOFF_MS)) {
      if (this.isClosed) throw cancelled();
      this.route = await (this.peer.settings.readOnly ? this.findReadingRoute() : this.findRoute());
      if (this.route) break;
      if (performance.now() > deadline) throw storeLocked(this.options.directory, "it accepts no connection");
      await delay(Math.random() * backoffMs);
    }
    if (this.departure) this.inputEnded(this.departure);
  }

  private async findRoute(): Promise<Route | undefined> {
    const { options, peer, saved } = this;
    const mayOwn = performance.now() >= this.leaveLockUntil;
    const outcome = await (mayOwn ? StoreLock.acquire(options.directory) : StoreLock.findOwner(options.directory));
    return outcome instanceof StoreLock ? Owner.start(outcome, options, peer, saved, this.onLost) : this.join(outcome);
  }

  /** Following is much the cheaper beside a writer. But any owner that will not have us can be done without. */
  private async findReadingRoute(): Promise<Route> {
    const { options, peer, saved } = this;
    const found = this.avoidsOwner ? undefined : await this.findOwnerOrFreeLock();
    if (found instanceof StoreLock) return Owner.start(found, options, peer, saved, this.onLost);
    const link = await this.join(found).catch(() => undefined);
    return link ?? Reader.start(options, peer, saved, this.onLost);
  }

  /** A visitor does not succeed an owner, because the other followers would lose their transactions again as it left. */
  private findOwnerOrFreeLock(): Promise<StoreLock | Socket | undefined> {
    const { directory } = this.options;
    const mayOwn = this.peer.settings.isVisitor && this.saved === undefined && canWriteStore(directory);
    return mayOwn ? StoreLock.acquire(directory).catch(() => undefined) : StoreLock.findOwner(directory);
  }

  private async join(socket: Socket | undefined): Promise<Link | undefined> {
    if (!socket) return undefined;
    if (this.isClosed) socket.destroy();
    this.joining = socket;
    try {
      return await Link.join(socket, this.options.directory, this.peer, this.saved, this.onLost);
    } finally {
      this.joining = undefined;
    }
  }

  private readonly onLost: OnLost = (handover) => {
    this.route = undefined;
    this.handingOver = Promise.resolve(handover).then(({ state, calls, hasSuccessor, isOwnerTooOld }) => {
      if (isOwnerTooOld) this.avoidsOwner = true;
      this.saved = state;
      this.waiting.unshift(...calls);
      if (hasSuccessor) this.leaveLockUntil = performance.now() + SUCCESSOR_WAIT_MS;
    });
    // Even an idle client reconnects at once, for the sake of its watches.
    this.reconnect();
  };

  /** If this fails, the waiting calls fail with it, and it is tried again after a pause or for the next call. */
  private reconnect(): void {
    clearTimeout(this.retry);
    if (this.isClosed) return;
    const finish = (settle: (call: Call) => void): void => {
      this.connecting = undefined;
      for (const call of this.waiting.splice(0)) settle(call);
    };
    this.connecting ??= this.connect().then(
      () => finish((call) => this.submit(call)),
      (error: Error) => {
        finish((call) => call.reject(error));
        this.retry = setTimeout(() => this.reconnect(), RETRY_MS).unref();
      },
    );
  }
}
