import { ProtocolError } from "../../../protocol/errors.ts";
import { MEBIBYTE } from "../../../protocol/limits.ts";
import type { FileListing } from "../../files/schema/file-version.ts";
import { termsOf } from "../../store/declared.ts";
import type { Snapshot } from "../../store/snapshots.ts";
import type { Transaction } from "../../store/transaction.ts";
import type { Departure } from "./departure.ts";
import type { Peer } from "./peer.ts";
import { type CursorHandle, type Handle, type SavedState, SessionState } from "./session-state.ts";
import type { Guest, StoreHost } from "./store-host.ts";
import { Watches } from "./watches.ts";

/** What one connection holds in the daemon that has the store open. */
export class Session implements Guest {
  readonly state: SessionState;
  readonly watches: Watches;
  readonly snapshots = new Map<number, Snapshot>();
  /** The uncommitted writes, which come with the write turn. Which calls belong to them is not decided here. */
  transaction: Transaction | undefined;
  departure: Departure | undefined;
  inputEndedAt = Number.POSITIVE_INFINITY;
  isClosing = false;
  hasCallsToRun = false;

  /** `saved` is what the connection brings along from the store's previous owner. */
  constructor(
    readonly host: StoreHost,
    readonly peer: Peer,
    saved?: SavedState,
  ) {
    this.state = new SessionState(saved);
    // Up to 0.3.0 a daemon does not tell whether it has defined a file. It is safer to take it that it has.
    for (const [file, value] of saved?.entries ?? []) {
      const known = value === true && termsOf(host.inheritedFiles, file as string);
      if (known && known.version > 0) this.state.apply([[file, { known }]]);
    }
    this.watches = new Watches(this.state, peer);
    host.guests.add(this);
    if (saved) this.filesChanged(undefined);
  }

  get cursorCount(): number {
    return this.state.handlesOf("cursor").filter(([, handle]) => !this.hasEnded(handle)).length;
  }

  /** A cursor ends with its file or its snapshot. Nothing tells it so; it finds out when it is next used. */
  hasEnded(
    { file, fileId, snapshot }: CursorHandle,
    files: FileListing = this.transaction ?? this.host.store.files,
  ): boolean {
    if (snapshot !== undefined) return !this.state.has(snapshot);
    return files.find(file)?.id !== fileId;
  }

  /** Makes room first, if ended cursors take it up. */
  addHandle(handle: Handle): number {
    const { state } = this;
    if (state.isFull) {
      for (const [cursor, old] of state.handlesOf("cursor")) if (this.hasEnded(old)) state.set(cursor, null);
    }
    return state.add(handle);
  }

  snapshot(handle: number): Snapshot {
    this.state.handle(handle, "snapshot");
    const snapshot = this.snapshots.get(handle);
    const { snapshots } = this.host.store;
    if (snapshot && snapshots.isOpen(snapshot)) return snapshot;
    const cause = `it held back more than ${snapshots.limitBytes / MEBIBYTE} MiB, or the store changed owner or had to recover`;
    throw new ProtocolError("Expired", `Snapshot ${handle} has ended: ${cause}. Close it and open a new one.`);
  }

  filesChanged(names: ReadonlySet<string> | undefined): void {
    const changed = names ?? new Set(Array.from(this.host.store.files.all(), ({ name }) => name));
    this.watches.report(changed, names === undefined);
  }

  storeLost(): void {
    if (!this.transaction) return;
    this.transaction = undefined;
    this.host.writeTurn.release();
  }

  rollBack(): void {
    if (!this.transaction) return;
    this.host.store.rollBack(this.transaction);
    this.transaction = undefined;
    this.host.writeTurn.release();
  }

  /** Lets go of everything. No call may be running. */
  async close(): Promise<SavedState> {
    this.rollBack();
    for (const snapshot of this.snapshots.values()) this.host.store.snapshots.close(snapshot);
    await new Promise((resolve) => this.host.whenFlushed(resolve));
    this.watches.send();
    this.watches.clear();
    this.host.guests.delete(this);
    return this.state.save();
  }
}
