import { ProtocolError } from "../../../protocol/errors.ts";
import { type FileVersion, ofKind } from "../../files/schema/file-version.ts";
import type { FileKind, SettingsOf } from "../../files/schema/settings.ts";
import { FORMAT_VERSION } from "../../storage/format.ts";
import type { Progress, Task } from "../../storage/task.ts";
import type { NamedFiles } from "../../store/file-table.ts";
import type { Snapshot } from "../../store/snapshots.ts";
import type { SharedStore } from "../../store/store.ts";
import type { Transaction, Work } from "../../store/transaction.ts";
import { log } from "../requests/failures.ts";
import { MessageBudget } from "../wire/message-budget.ts";
import type { Call } from "./call.ts";
import type { Session } from "./session.ts";
import type { Waiter } from "./write-turn.ts";

export interface FileParams {
  file: string;
  snapshot?: number;
}

const NO_PROGRESS: Progress = () => {};

/** What a handler works with during one call. */
export class CallContext implements Waiter {
  readonly budget: MessageBudget;
  /** Whether the call tried to write, outside a transaction or by ending one. */
  hasCommitted = false;
  /** The snapshot that a batch gives to those of its calls that name none. */
  defaultSnapshot: number | undefined;
  private writing: Transaction | undefined;
  private held: Snapshot | undefined;
  private snapshotsInUse: Set<number> | undefined;
  private progressToken: number | string | undefined;

  constructor(
    readonly session: Session,
    readonly call: Call,
  ) {
    this.budget = new MessageBudget(call.roomBytes);
  }

  get store(): SharedStore {
    return this.session.host.store;
  }

  /** The running write. Only handlers of writing methods may ask. */
  get transaction(): Transaction {
    if (!this.writing) throw new Error(`${this.call.method} is not a writing method.`);
    return this.writing;
  }

  /** The files as this call sees them. Null asks for the present even in a batch that has a snapshot. */
  files(snapshot: number | null | undefined = this.defaultSnapshot): NamedFiles {
    if (snapshot === undefined || snapshot === null)
      return this.writing ?? this.session.transaction ?? this.committed();
    this.snapshotsInUse ??= new Set();
    this.snapshotsInUse.add(snapshot);
    return this.session.snapshot(snapshot).files;
  }

  /** The commit that was the last when the call first asked. It stays readable until the call ends, or starts to write. */
  committed(): NamedFiles {
    this.held ??= this.store.snapshots.take(false);
    return this.held.files;
  }

  read<Kind extends FileKind>({ file, snapshot }: FileParams, kind: Kind): FileVersion<SettingsOf<Kind>> {
    const version = ofKind(this.files(snapshot).get(file), kind);
    if ((kind !== "vfile" && kind !== "key") || this.session.state.isAttached(file)) return version;
    throw new ProtocolError("NotAttached", `"${file}" is not attached on this connection. Call ${kind}/attach first.`, {
      file,
    });
  }

  edit<Kind extends FileKind>(file: string, kind: Kind): FileVersion<SettingsOf<Kind>> {
    this.read({ file }, kind);
    return ofKind(this.transaction.edit(file), kind);
  }

  /** Runs `work` atomically: as a step of the connection's transaction, or as a commit of its own. */
  write<Result>(work: Work<Result>): Task<Result> {
    const step: Work<Result> = (transaction) => {
      this.writing = transaction;
      return work(transaction);
    };
    return this.session.transaction?.attempt(step) ?? this.exclusively(() => this.store.write(step));
  }

  /** Runs work that commits, once no other connection is writing. */
  *exclusively<Result>(work: () => Task<Result>): Task<Result> {
    yield* this.takeWriteTurn();
    return yield* this.commitAndPassTurn(work);
  }

  *commitAndPassTurn<Result>(work: () => Task<Result>): Task<Result> {
    const { host, peer } = this.session;
    try {
      this.hasCommitted = true;
      const result = yield* work();
      host.requestFlush(peer.settings.durability);
      return result;
    } finally {
      this.writing = undefined;
      host.writeTurn.release();
    }
  }

  *takeWriteTurn(): Task<void> {
    const { host, peer } = this.session;
    if (peer.settings.readOnly) {
      throw new ProtocolError("ReadOnly", `The store is open read-only, so ${this.call.method} cannot run.`);
    }
    // A writer sees the commits that it waited for, and must not hold back the room that it frees.
    this.letGoOfCommit();
    if (!host.writeTurn.tryTake()) yield host.writeTurn.wait(this);
    try {
      if (host.store.failure) yield* host.recover();
      if (host.store.upgrade.pending || host.store.upgrade.isDueBefore(this.call.params.file))
        yield* this.prepareUpgrade();
    } catch (error) {
      host.writeTurn.release();
      throw error;
    }
  }

  /** A checkpoint changes nothing, and deleting a file is how a full disk is freed. Any other write needs the new layouts. */
  private *prepareUpgrade(): Task<void> {
    const { store, call, session } = this;
    if (call.method === "store/deleteFile") store.upgrade.discard();
    else if (call.method !== "store/checkpoint" && !store.upgrade.pending) {
      log(`Upgrading the store to format ${FORMAT_VERSION}. Writes wait for that, and reads go on.`);
      yield* store.prepareUpgrade(this.progress(session.peer.settings.upgradeToken, "Upgrading the store"));
      this.endProgress();
    }
  }

  refuseInTransaction(): void {
    if (!this.session.transaction) return;
    throw new ProtocolError(
      "InvalidRequest",
      `${this.call.method} cannot run inside a transaction. Commit or roll back first.`,
    );
  }

  get arrivedAt(): number {
    return this.call.arrivedAt;
  }

  get busyTimeoutMs(): number | undefined {
    return this.session.peer.settings.busyTimeoutMs;
  }

  /** A script's input ends as soon as it starts, so that does not cut short a wait that it has asked for. */
  get hurriedSince(): number {
    const { departure, inputEndedAt } = this.session;
    return departure === "script" && this.busyTimeoutMs !== undefined ? Number.POSITIVE_INFINITY : inputEndedAt;
  }

  get isCancelled(): boolean {
    return this.call.token.isCancellationRequested || this.session.isClosing;
  }

  progress(token: number | string | undefined, title: string): Progress {
    if (token === undefined) return NO_PROGRESS;
    const { peer } = this.session;
    this.progressToken = token;
    peer.notify("$/progress", { token, value: { kind: "begin", title, cancellable: true, percentage: 0 } });
    let reported = 0;
    return (fraction) => {
      const percentage = Math.floor(100 * fraction);
      if (percentage <= reported) return;
      reported = percentage;
      peer.notify("$/progress", { token, value: { kind: "report", percentage } });
    };
  }

  /** Throws if what the call is reading has not outlasted a pause. */
  afterPause(): void {
    for (const snapshot of this.snapshotsInUse ?? []) this.session.snapshot(snapshot);
  }

  end(): void {
    this.letGoOfCommit();
    this.endProgress();
  }

  private letGoOfCommit(): void {
    if (this.held) this.store.snapshots.close(this.held);
    this.held = undefined;
  }

  private endProgress(): void {
    if (this.progressToken === undefined) return;
    this.session.peer.notify("$/progress", { token: this.progressToken, value: { kind: "end" } });
    this.progressToken = undefined;
  }
}
