import type { Peer } from "./peer.ts";
import type { SessionState } from "./session-state.ts";

const COALESCE_MS = 10;

/** Sends one connection's `store/didChange` notifications. Changes pile up by name while it is not reading. */
export class Watches {
  /** The watched names of each watch; an empty set watches all. */
  private readonly watched = new Map<number, Set<string>>();
  private readonly unsent = new Map<number, Set<string>>();
  private isSendScheduled = false;

  constructor(
    state: SessionState,
    private readonly peer: Peer,
  ) {
    for (const [watch, { files }] of state.handlesOf("watch")) this.add(watch, files);
  }

  add(watch: number, files: string[]): void {
    this.watched.set(watch, new Set(files));
  }

  remove(watch: number): void {
    this.watched.delete(watch);
    this.unsent.delete(watch);
  }

  clear(): void {
    this.watched.clear();
    this.unsent.clear();
  }

  /** With `isGuess`, changes may have been missed: every watch fires, and one on all files names those that exist. */
  report(names: ReadonlySet<string>, isGuess: boolean): void {
    for (const [watch, files] of this.watched) {
      const hits = files.size === 0 ? [...names] : isGuess ? [...files] : [...names].filter((name) => files.has(name));
      if (hits.length === 0 && !isGuess) continue;
      const unsent = this.unsent.get(watch) ?? new Set();
      for (const name of hits) unsent.add(name);
      this.unsent.set(watch, unsent);
    }
    if (this.unsent.size === 0 || this.isSendScheduled) return;
    this.isSendScheduled = true;
    setTimeout(() => this.peer.uncongested().then(() => this.send()), COALESCE_MS);
  }

  send(): void {
    this.isSendScheduled = false;
    for (const [watch, files] of this.unsent) this.peer.notify("store/didChange", { watch, files: [...files].sort() });
    this.unsent.clear();
  }
}
