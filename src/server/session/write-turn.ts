import { ProtocolError } from "../../../protocol/errors.ts";
import { cancelled } from "../requests/failures.ts";
import { PARTING_WAIT_MS } from "./departure.ts";

export const DEFAULT_BUSY_TIMEOUT_MS = 10_000;
const POLL_MS = 20;

export interface Waiter {
  readonly arrivedAt: number;
  readonly busyTimeoutMs: number | undefined;
  /** When its client left, if it has. */
  readonly hurriedSince: number;
  readonly isCancelled: boolean;
}

/** The right to write, which passes from one connection to the next in the order they asked. */
export class WriteTurn {
  private isTaken = false;
  /** When the holder's transaction began, if it holds the turn for one. Only that can make a waiter give up. */
  private transactionStart: number | undefined;
  /** For how long the transactions before that one held the turn, in all. */
  private pastTransactionsMs = 0;
  private readonly waiters = new Set<() => void>();

  tryTake(): boolean {
    if (this.isTaken) return false;
    this.isTaken = true;
    return true;
  }

  /** Resolves once the caller has the turn. */
  wait(waiter: Waiter): Promise<void> {
    // Time spent behind the connection's own calls counts too, or each of them would wait the whole time again.
    const { arrivedAt, busyTimeoutMs = DEFAULT_BUSY_TIMEOUT_MS } = waiter;
    const busyAtMs = this.transactionsMs - this.heldSince(arrivedAt) + busyTimeoutMs;
    const hasWaitedEnough = (): boolean =>
      this.transactionStart !== undefined &&
      (this.transactionsMs >= busyAtMs || this.heldSince(waiter.hurriedSince) >= PARTING_WAIT_MS);
    if (hasWaitedEnough()) return Promise.reject(busy());
    return new Promise((resolve, reject) => {
      const finish = (error?: Error): void => {
        clearInterval(poll);
        this.waiters.delete(finish);
        if (error) reject(error);
        else resolve();
      };
      const poll = setInterval(() => {
        if (waiter.isCancelled) finish(cancelled());
        else if (hasWaitedEnough()) finish(busy());
      }, POLL_MS);
      this.waiters.add(finish);
    });
  }

  holdForTransaction(): void {
    this.transactionStart = performance.now();
  }

  release(): void {
    this.pastTransactionsMs = this.transactionsMs;
    this.transactionStart = undefined;
    if (this.waiters.size === 0) this.isTaken = false;
    else this.waiters.values().next().value?.();
  }

  /** A clock that runs only while a transaction holds the turn. */
  private get transactionsMs(): number {
    return this.pastTransactionsMs + this.heldSince(0);
  }

  /** For how long the present transaction has held the turn since that moment. */
  private heldSince(moment: number): number {
    if (this.transactionStart === undefined) return 0;
    return Math.max(0, performance.now() - Math.max(moment, this.transactionStart));
  }
}

function busy(): ProtocolError {
  const message = "Another connection's transaction kept the store for too long. Nothing was written; try again.";
  return new ProtocolError("Busy", message);
}
