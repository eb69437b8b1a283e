import { FuzzyCache } from "../../files/fuzzy/cache.ts";
import type { FileListing } from "../../files/schema/file-version.ts";
import { runTask, type Task } from "../../storage/task.ts";
import { type SharedStore, Store, type StoreOptions } from "../../store/store.ts";
import { log } from "../requests/failures.ts";
import type { Durability } from "./peer.ts";
import { WriteTurn } from "./write-turn.ts";

/** Half the promised second, which leaves the other half for the sync itself. */
const RELAXED_SYNC_MS = 500;

/** How many turns of the event loop a flush waits for a connection that is still at work. Each is one time slice. */
const MAX_FLUSH_DELAY_TURNS = 4;

/** What the host needs of each connection. */
export interface Guest {
  readonly cursorCount: number;
  readonly hasCallsToRun: boolean;
  /** Undefined means that any file may have changed. */
  filesChanged(names: ReadonlySet<string> | undefined): void;
  storeLost(): void;
}

/** The open store, as all connections share it: it groups their commits, and opens it again after a failed sync. */
export class StoreHost {
  readonly guests = new Set<Guest>();
  readonly writeTurn = new WriteTurn();
  fuzzyCache!: FuzzyCache;
  /** As the store's previous owner left them. */
  readonly inheritedFiles: FileListing;
  /** Answers that must wait for the next flush; undefined while no commit awaits one. */
  private heldAnswers: ((failure: Error | undefined) => void)[] | undefined;
  private flushMustSync = false;
  private changedFiles = new Set<string>();
  private relaxedTimer: NodeJS.Timeout | undefined;
  private reopening: Promise<void> | undefined;
  private closing: Promise<void> | undefined;

  static async open(options: StoreOptions): Promise<StoreHost> {
    return new StoreHost(options, await Store.open(options));
  }

  private constructor(
    private readonly options: StoreOptions,
    public store: SharedStore,
  ) {
    this.inheritedFiles = store.files;
    this.adopt(store);
  }

  /** Returns once `store` is fit for use. */
  *recover(): Task<void> {
    while (this.store.failure) {
      this.reopening ??= this.reopen().finally(() => {
        this.reopening = undefined;
      });
      yield this.reopening;
    }
  }

  /** Flushes once the requests that have arrived so far have run, so that pipelined commits share one sync. */
  requestFlush(durability: Durability): void {
    this.flushMustSync ||= durability === "full";
    if (this.heldAnswers) return;
    this.heldAnswers = [];
    setImmediate(() => this.flushAfterCalls(MAX_FLUSH_DELAY_TURNS));
  }

  /** No answer may go out while a commit that it could reflect is not yet flushed. */
  whenFlushed(answer: (failure: Error | undefined) => void): void {
    if (this.heldAnswers) this.heldAnswers.push(answer);
    else answer(undefined);
  }

  /** After a fault in our own code, only what is on disk can be trusted. */
  distrustMemory(): void {
    this.flush();
    this.store.abandon();
  }

  close(): Promise<void> {
    this.closing ??= this.closeStore();
    return this.closing;
  }

  private async closeStore(): Promise<void> {
    await this.reopening?.catch(() => {});
    this.flush();
    if (this.store.log.hasUnsyncedCommits) await this.recoverUnasked();
    clearTimeout(this.relaxedTimer);
    try {
      await this.store.close();
    } catch (error) {
      log(`${(error as Error).message} The next start will recover from the log.`);
    }
  }

  /** Every answer waits for the flush, so it is put off only while that holds up no other connection. */
  private flushAfterCalls(turnsLeft: number): void {
    const [guest] = this.guests;
    const canWait = turnsLeft > 0 && this.guests.size === 1 && guest.hasCallsToRun;
    if (canWait) setImmediate(() => this.flushAfterCalls(turnsLeft - 1));
    else this.flush();
  }

  private flush(): void {
    const answers = this.heldAnswers;
    if (!answers) return;
    const mustSync = this.flushMustSync;
    this.heldAnswers = undefined;
    this.flushMustSync = false;
    let failure: Error | undefined;
    try {
      this.store.flush(mustSync);
    } catch (error) {
      failure = error as Error;
    }
    for (const answer of answers) answer(failure);

    if (this.store.log.hasUnsyncedCommits) this.syncSoon();
    if (failure || this.changedFiles.size === 0) return;
    const changed = this.changedFiles;
    this.changedFiles = new Set();
    for (const guest of this.guests) guest.filesChanged(changed);
  }

  private syncSoon(): void {
    this.relaxedTimer ??= setTimeout(() => {
      this.relaxedTimer = undefined;
      if (this.store.failure) void this.recoverUnasked();
      else this.requestFlush("full");
    }, RELAXED_SYNC_MS);
  }

  /** After a failed sync only recovery can make relaxed commits durable, and the next call may be long in coming. */
  private recoverUnasked(): Promise<void> {
    return runTask(this.recover()).catch((error: Error) => log(error.message));
  }

  private async reopen(): Promise<void> {
    log(`${this.store.failure?.message} Recovering from the log.`);
    this.flush();
    this.store.abandon();
    for (const guest of this.guests) guest.storeLost();
    this.adopt(await Store.open(this.options));
    for (const guest of this.guests) guest.filesChanged(undefined);
  }

  private adopt(store: SharedStore): void {
    this.store = store;
    this.fuzzyCache = new FuzzyCache(store.cache.stats.capacityBytes);
    store.isShared = () => this.guests.size > 1;
    store.onCommit = (names) => {
      for (const name of names) this.changedFiles.add(name);
    };
  }
}
