import type { Call } from "../session/call.ts";
import type { Departure } from "../session/departure.ts";
import type { SavedState } from "../session/session-state.ts";

/** One way to a store: as its owner, through its owner, or by reading its files. */
export interface Route {
  submit(call: Call): void;
  /** `giveUp` is for a route that finds it would wait for ever. */
  inputEnded(departure: Departure, giveUp: () => void): void;
  close(): Promise<void>;
}

/** What a connection takes from one route to the next. */
export interface Handover {
  state: SavedState;
  /** Unanswered calls that are safe to run again, in order. */
  calls: Call[];
  /** A newer daemon is about to take the lock, and should find it free. */
  hasSuccessor?: boolean;
  /** The owner did not understand a call, so the next route should not lead through it. */
  isOwnerTooOld?: boolean;
}

/** A route calls this as soon as it can take no more calls, and may finish closing afterwards. */
export type OnLost = (handover: Handover | Promise<Handover>) => void;
