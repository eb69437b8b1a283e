import { ProtocolError } from "../../../protocol/errors.ts";
import type { StoreOptions } from "../../store/store.ts";
import { cancelled } from "../requests/failures.ts";
import { Runner } from "../runner/runner.ts";
import type { Call } from "../session/call.ts";
import type { Departure } from "../session/departure.ts";
import type { Peer } from "../session/peer.ts";
import type { SavedState } from "../session/session-state.ts";
import { StoreHost } from "../session/store-host.ts";
import type { OnLost, Route } from "./route.ts";

/** Watches must fire even when no call comes. */
const CHANGE_POLL_MS = 500;
/** A writer that cannot be followed may overtake a long read every time. */
const MAX_RUNS = 8;
const runsOf = new WeakMap<Call, number>();

/** The route of a read-only daemon that has no owner to follow. It takes no lock, and ends when a writer has come. */
export class Reader implements Route {
  private readonly runner: Runner;
  private readonly unanswered = new Set<Call>();
  private readonly changePoll = setInterval(
    () => this.unanswered.size > 0 || this.leaveIfChanged(),
    CHANGE_POLL_MS,
  ).unref();
  private isLeaving = false;

  static async start(
    options: StoreOptions,
    peer: Peer,
    saved: SavedState | undefined,
    onLost: OnLost,
  ): Promise<Reader> {
    return new Reader(await StoreHost.open({ ...options, readOnly: true }), peer, saved, onLost);
  }

  private constructor(
    private readonly host: StoreHost,
    peer: Peer,
    saved: SavedState | undefined,
    private readonly onLost: OnLost,
  ) {
    this.runner = new Runner(host, peer, saved);
  }

  submit(call: Call): void {
    const runs = (runsOf.get(call) ?? 0) + 1;
    if (runs > MAX_RUNS) {
      call.reject(keepsChanging());
      return;
    }
    this.unanswered.add(call);
    runsOf.set(call, runs);
    // A call that comes again is older than this opening of the store, which therefore has all that it must see.
    if (runs === 1) this.leaveIfChanged();
    if (this.isLeaving) return;
    this.runner.submit({
      ...call,
      resolve: (result, changes) => {
        this.unanswered.delete(call);
        call.resolve(result, changes);
      },
      reject: (error) => {
        if (this.host.store.failure) return this.leaveIfChanged();
        this.unanswered.delete(call);
        call.reject(error);
      },
    });
  }

  inputEnded(departure: Departure): void {
    this.runner.inputEnded(departure);
  }

  async close(): Promise<void> {
    await this.leave();
    for (const call of this.unanswered) call.reject(cancelled());
  }

  private leaveIfChanged(): void {
    const { store } = this.host;
    store.noticeChanges();
    if (this.isLeaving || !store.failure) return;
    this.onLost(this.leave().then((state) => ({ state, calls: [...this.unanswered] })));
  }

  /** The calls that have not run stay unanswered. */
  private async leave(): Promise<SavedState> {
    clearInterval(this.changePoll);
    this.isLeaving = true;
    const state = await this.runner.close(() => {});
    await this.host.close();
    return state;
  }
}

function keepsChanging(): ProtocolError {
  const cause = "Another program keeps changing the store, and this read-only daemon cannot join it.";
  return new ProtocolError("Expired", `${cause} Try again, or close that program.`);
}
