import type { Socket } from "node:net";
import { Directory } from "../../storage/directory.ts";
import { nodeFileSystem } from "../../storage/file-system.ts";
import { StoreLock, storeLocked } from "../../storage/lock.ts";
import type { StoreOptions } from "../../store/store.ts";
import { type Call, cancelled, type Peer } from "../requests/call.ts";
import { endsTransaction } from "../requests/call-effects.ts";
import type { Departure } from "../session/departure.ts";
import { type Handover, Session } from "../session/session.ts";
import { Link } from "./link.ts";
import { Owner } from "./owner.ts";
import { delay } from "./timing.ts";

const GIVE_UP_MS = 15_000;
const FIRST_BACKOFF_MS = 4;
const MAX_BACKOFF_MS = 250;
const RETRY_MS = 2000;
/** How long a program that has hung up still waits for an owner to let it in. */
const PARTING_JOIN_MS = 1500;

type Route = { owner: Owner; target: Session } | { owner?: undefined; target: Link };

/** One client's way to its store: as the owner, or through the owner, and from one to the other when that leaves. */
export class StoreAccess {
  private route: Route | undefined;
  private handover: Handover | undefined;
  private connecting: Promise<void> | undefined;
  private steppingDown: Promise<void> | undefined;
  private joining: Socket | undefined;
  private departure: Departure | undefined;
  private retry: NodeJS.Timeout | undefined;
  private waiting: Call[] = [];
  private isClosed = false;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly options: StoreOptions,
    private readonly peer: Peer,
  ) {}

  async open(): Promise<void> {
    new Directory(nodeFileSystem, this.options.directory).make();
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
      this.route.target.submit(call);
    } else {
      this.waiting.push(call);
      this.reconnect();
    }
  }

  inputEnded(departure: Departure): void {
    this.departure = departure;
    this.route?.target.inputEnded(departure, () => this.close());
    if (!this.route && departure === "program") setTimeout(() => this.joining && this.close(), PARTING_JOIN_MS).unref();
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
    const route = this.route;
    this.route = undefined;
    if (route?.owner) await route.owner.close(route.target.close());
    else route?.target.close();
  }

  private async connect(): Promise<void> {
    await this.steppingDown;
    const deadline = performance.now() + GIVE_UP_MS;
    for (let backoffMs = FIRST_BACKOFF_MS; ; backoffMs = Math.min(2 * backoffMs, MAX_BACKOFF_MS)) {
      this.route = await this.findRoute();
      if (this.route) break;
      if (this.isClosed) throw cancelled();
      if (performance.now() > deadline) throw storeLocked(this.options.directory, "it accepts no connection");
      await delay(Math.random() * backoffMs);
    }
    if (this.departure) this.inputEnded(this.departure);
  }

  private async findRoute(): Promise<Route | undefined> {
    const { options, peer, handover } = this;
    const outcome = await StoreLock.acquire(options.directory);
    if (outcome instanceof StoreLock) {
      const owner = await Owner.start(outcome, options, this.onLockLost);
      return { owner, target: new Session(owner.host, peer, handover) };
    }
    if (!outcome) return undefined;
    if (this.isClosed) outcome.destroy();
    this.joining = outcome;
    try {
      const link = await Link.join(outcome, options.directory, peer, handover, this.onLost);
      return link && { target: link };
    } finally {
      this.joining = undefined;
    }
  }

  private readonly onLost = (handover: Handover, repeatable: Call[]): void => {
    this.route = undefined;
    this.handover = handover;
    this.waiting.unshift(...repeatable);
    // Even an idle client reconnects at once, for the sake of its watches.
    this.reconnect();
  };

  private readonly onLockLost = (): void => {
    const route = this.route;
    if (!route?.owner) return;
    this.route = undefined;
    const handover = route.target.close();
    this.steppingDown = route.owner.close(handover).then(async () => {
      this.handover = await handover;
    });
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
        if (this.handover && this.waiting.some(endsTransaction)) this.handover.hadTransaction = false;
        finish((call) => call.reject(error));
        this.retry = setTimeout(() => this.reconnect(), RETRY_MS).unref();
      },
    );
  }
}
