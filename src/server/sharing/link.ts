import type { Socket } from "node:net";
import { type Disposable, ResponseError } from "vscode-jsonrpc";
import { errors } from "../../../protocol/errors.ts";
import { VERSION } from "../../../protocol/version.ts";
import { storeLocked } from "../../storage/failures.ts";
import { cancelled, withAdvice } from "../requests/failures.ts";
import type { Call } from "../session/call.ts";
import type { Departure } from "../session/departure.ts";
import type { Peer } from "../session/peer.ts";
import { type SavedState, SessionState } from "../session/session-state.ts";
import { CANCEL } from "../wire/decode.ts";
import { encodeJson } from "../wire/encode.ts";
import { FrameReader } from "../wire/frame-reader.ts";
import { Output } from "../wire/output.ts";
import { isNewer, joinParams, type Welcome } from "./handshake.ts";
import {
  ALIVE,
  type Farewell,
  forwardedParams,
  INPUT_ENDED,
  JOIN,
  KNOCK,
  LEAVING,
  MAX_LINK_MESSAGE_BYTES,
  NOT_RUN,
  type OwnerMessage,
  parseOwnerMessage,
} from "./link-protocol.ts";
import { inTermsOf, wouldMisread } from "./older-owner.ts";
import { OwnerPulse } from "./owner-pulse.ts";
import type { OnLost, Route } from "./route.ts";
import { within } from "./timing.ts";
import { callsInDoubt, writeInDoubt } from "./unanswered.ts";

/** Long enough for an owner to replay a full log. A paused one never answers. */
const JOIN_TIMEOUT_MS = 5000;
/** Long enough for an older owner to let a transaction finish, and to close the store. */
const GIVE_WAY_TIMEOUT_MS = 10_000;
const KNOCK_ID = -1;
const JOIN_ID = 0;
const NOT_UNDERSTOOD: number[] = [errors.MethodNotFound.code, errors.InvalidParams.code];

/** The route through the store's owner. It forwards the calls, and keeps a copy of the session for the next owner. */
export class Link implements Route {
  private readonly reader = new FrameReader(MAX_LINK_MESSAGE_BYTES);
  private readonly output: Output;
  private readonly state: SessionState;
  private readonly unanswered = new Map<number, { call: Call; cancellation: Disposable }>();
  private readonly pulse = new OwnerPulse();
  private lastId = JOIN_ID;
  private owner: Welcome | undefined;
  private farewell: Farewell | undefined;
  private isClosed = false;
  private settleJoin: (error?: Error) => void = () => {};

  /** Undefined if the other end hung up: it was only a rival starter, it is leaving, or it has given way to us. */
  static async join(
    socket: Socket,
    directory: string,
    peer: Peer,
    saved: SavedState | undefined,
    onLost: OnLost,
  ): Promise<Link | undefined> {
    const link = new Link(socket, peer, saved, onLost);
    const answered = new Promise<void>((resolve, reject) => {
      link.settleJoin = (error) => (error ? reject(error) : resolve());
    });
    const hungUp = new Promise((resolve) => socket.once("close", resolve));
    link.send({ id: KNOCK_ID, method: KNOCK });
    try {
      const isInTime = await within(JOIN_TIMEOUT_MS, answered);
      if (!isInTime) throw storeLocked(directory, "it does not answer; resume or end it");
      if (link.owner?.givesWay) await within(GIVE_WAY_TIMEOUT_MS, hungUp);
    } finally {
      if (!link.isJoined) link.end();
    }
    return link.isJoined ? link : undefined;
  }

  private constructor(
    private readonly socket: Socket,
    private readonly peer: Peer,
    private readonly saved: SavedState | undefined,
    private readonly onLost: OnLost,
  ) {
    this.state = new SessionState(saved);
    this.output = new Output(socket, () => {});
    socket.on("data", (chunk: Buffer) => this.receive(chunk)).on("close", () => this.lose());
    if (socket.destroyed) setImmediate(() => this.lose());
  }

  submit(given: Call): void {
    const ownerVersion = this.owner?.version ?? VERSION;
    const call = inTermsOf(ownerVersion, given);
    if (call.token.isCancellationRequested) {
      call.reject(cancelled());
      return;
    }
    const id = ++this.lastId;
    const cancellation = call.token.onCancellationRequested(() => this.send({ method: CANCEL, params: { id } }));
    this.unanswered.set(id, { call, cancellation });
    if (this.peer.settings.isVisitor && wouldMisread(ownerVersion, call)) this.leaveOlderOwner();
    else this.send({ id, method: call.method, params: forwardedParams(call) });
  }

  inputEnded(departure: Departure, giveUp: () => void): void {
    const ping = (): boolean => {
      // While our client is not reading, neither are we.
      if (this.socket.isPaused()) return false;
      this.send({ method: INPUT_ENDED, params: { departure } });
      return true;
    };
    if (this.owner) this.pulse.start(this.owner.processId, departure, ping, giveUp);
  }

  async close(): Promise<void> {
    this.end();
    for (const call of this.takeRepeatable()) call.reject(cancelled());
  }

  private get isJoined(): boolean {
    return this.owner?.givesWay === false && !this.isClosed;
  }

  private end(): void {
    this.isClosed = true;
    this.pulse.stop();
    this.socket.destroy();
  }

  private send(message: object): void {
    this.output.send(encodeJson(message), "lines");
  }

  private receive(chunk: Buffer): void {
    this.pulse.noteSignOfLife();
    this.reader.push(chunk);
    for (let frame = this.reader.next(); frame; frame = this.reader.next()) {
      const message = Buffer.isBuffer(frame) && parseOwnerMessage(frame, this.peer.takesJsonBytes ?? false);
      if (message) this.handle(message);
      else this.socket.destroy();
    }
    // The owner stops running our calls once its side of the socket fills up.
    if (this.peer.isCongested()) {
      this.socket.pause();
      this.peer.uncongested().then(() => this.socket.resume());
    }
  }

  private handle({ id, method, params, result, error }: OwnerMessage): void {
    if (method === ALIVE || error?.code === NOT_RUN) return;
    if (method === LEAVING) {
      this.farewell = params as Farewell;
      this.socket.destroy();
    } else if (method !== undefined) {
      this.peer.notify(method, params);
    } else if (id === KNOCK_ID) {
      this.send({ id: JOIN_ID, method: JOIN, params: joinParams(this.peer.settings, this.saved) });
    } else if (!this.owner) {
      this.owner = result?.[1] as Welcome | undefined;
      this.settleJoin(error && this.failureOf(error));
    } else if (id !== undefined) {
      this.answer(id, result, error);
    }
  }

  private answer(id: number, result: OwnerMessage["result"], error: OwnerMessage["error"]): void {
    const entry = this.unanswered.get(id);
    if (!entry) return;
    if (error && this.peer.settings.isVisitor && this.mayBeTooOldFor(error.code)) {
      this.leaveOlderOwner();
      return;
    }
    this.unanswered.delete(id);
    entry.cancellation.dispose();
    if (error) {
      entry.call.reject(this.failureOf(error));
    } else if (result) {
      this.state.apply(result[0]);
      entry.call.resolve(result[1], result[0]);
    }
  }

  /** Only a read-only daemon follows an older one. */
  private mayBeTooOldFor(code: number): boolean {
    return NOT_UNDERSTOOD.includes(code) && isNewer(VERSION, this.owner?.version ?? VERSION);
  }

  private failureOf({ code, message, data }: NonNullable<OwnerMessage["error"]>): Error {
    const failure = new ResponseError(code, message, data);
    return this.mayBeTooOldFor(code)
      ? withAdvice(failure, `The store's owner is the older sectord ${this.owner?.version}; update or close it.`)
      : failure;
  }

  private leaveOlderOwner(): void {
    this.end();
    this.onLost({ state: this.state.save(), calls: this.takeUnanswered(), isOwnerTooOld: true });
  }

  private lose(): void {
    const wasJoined = this.isJoined;
    this.end();
    this.settleJoin();
    if (!wasJoined) return;
    const hasSuccessor = this.farewell?.hasSuccessor;
    this.onLost({ state: this.state.save(), calls: this.takeRepeatable(), hasSuccessor });
  }

  private takeUnanswered(): Call[] {
    const entries = [...this.unanswered.values()];
    this.unanswered.clear();
    for (const { cancellation } of entries) cancellation.dispose();
    return entries.map(({ call }) => call);
  }

  /** Fails the unanswered calls that may have taken effect, and answers the others. */
  private takeRepeatable(): Call[] {
    const calls = this.takeUnanswered();
    if (this.farewell) return calls;
    const inDoubt = callsInDoubt(calls);
    for (const call of inDoubt) call.reject(writeInDoubt());
    return calls.filter((call) => !inDoubt.has(call));
  }
}
