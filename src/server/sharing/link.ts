import type { Socket } from "node:net";
import { CancellationToken, type Disposable, ResponseError } from "vscode-jsonrpc";
import { storeLocked } from "../../storage/lock.ts";
import { type Call, cancelled, type Peer } from "../requests/call.ts";
import { endsTransaction, mayHaveLastingEffect, writesLeftWithoutTransaction } from "../requests/call-effects.ts";
import type { Departure } from "../session/departure.ts";
import type { Handover } from "../session/session.ts";
import { SessionState } from "../session/session-state.ts";
import { CANCEL } from "../wire/decode.ts";
import { encodeJson } from "../wire/encode.ts";
import { FrameReader } from "../wire/frame-reader.ts";
import { Output } from "../wire/output.ts";
import {
  ALIVE,
  INPUT_ENDED,
  JOIN,
  type JoinParams,
  LEAVING,
  MAX_LINK_MESSAGE_BYTES,
  NOT_RUN,
  OWN_IDENTITY,
  type OwnerMessage,
  parseOwnerMessage,
} from "./link-protocol.ts";
import { within } from "./timing.ts";
import { sortUnanswered, writeInDoubt } from "./unanswered.ts";

/** Long enough for an owner to replay a full log. A paused one never answers. */
const JOIN_TIMEOUT_MS = 5000;
const JOIN_ID = 0;
const PING_MS = 250;
/** After the end of input, how many pings an owner may ignore before it is taken to be paused. */
const MAX_IGNORED_PINGS: Record<Departure, number> = { program: 6, script: 40 };

/** Called when the owner is gone, with what its successor must be told and sent. */
export type OnLost = (handover: Handover, repeatable: Call[]) => void;

/** Forwards one client's calls to the store's owner, and keeps a copy of the session for the next one. */
export class Link {
  private readonly reader = new FrameReader(MAX_LINK_MESSAGE_BYTES);
  private readonly output: Output;
  private readonly state: SessionState;
  private readonly unanswered = new Map<number, { call: Call; cancellation: Disposable }>();
  /** Calls behind an unanswered `transaction/begin`. Until it is answered, nobody knows if they commit by themselves. */
  private held: Call[] | undefined;
  private isInTransaction: boolean;
  private pinger: NodeJS.Timeout | undefined;
  private ignoredPings = 0;
  private lastId = JOIN_ID;
  private phase: "joining" | "joined" | "owner leaving" | "closed" = "joining";
  private settleJoin: (error?: Error) => void = () => {};

  /** Undefined if the other end hung up: it was only a rival starter, or it is leaving. */
  static async join(
    socket: Socket,
    directory: string,
    peer: Peer,
    handover: Handover | undefined,
    onLost: OnLost,
  ): Promise<Link | undefined> {
    const link = new Link(socket, peer, handover, onLost);
    const answered = new Promise<void>((resolve, reject) => {
      link.settleJoin = (error) => (error ? reject(error) : resolve());
    });
    link.send({
      id: JOIN_ID,
      method: JOIN,
      params: { ...OWN_IDENTITY, durability: peer.durability, handover } satisfies JoinParams,
    });
    try {
      if (!(await within(JOIN_TIMEOUT_MS, answered)))
        throw storeLocked(directory, "it does not answer; resume or end it");
    } finally {
      if (link.phase !== "joined") link.close();
    }
    return link.phase === "joined" ? link : undefined;
  }

  private constructor(
    private readonly socket: Socket,
    private readonly peer: Peer,
    handover: Handover | undefined,
    private readonly onLost: OnLost,
  ) {
    this.state = new SessionState(handover?.state);
    this.isInTransaction = handover?.hadTransaction ?? false;
    this.output = new Output(socket, () => {});
    socket.on("data", (chunk: Buffer) => this.receive(chunk)).on("close", () => this.lose());
    if (socket.destroyed) setImmediate(() => this.lose());
  }

  submit(call: Call): void {
    if (this.held) {
      this.held.push(call);
    } else if (!call.token.isCancellationRequested) {
      this.forward(call);
    } else if (endsTransaction(call)) {
      const reject = (): void => call.reject(cancelled());
      this.forward({ ...call, method: "transaction/rollback", token: CancellationToken.None, resolve: reject, reject });
    } else {
      call.reject(cancelled());
    }
  }

  inputEnded(departure: Departure, onOwnerSilent: () => void): void {
    const ping = (): void => {
      // While our client is not reading, neither are we.
      if (this.socket.isPaused()) return;
      if (this.ignoredPings++ === MAX_IGNORED_PINGS[departure]) onOwnerSilent();
      else this.send({ method: INPUT_ENDED, params: { departure } });
    };
    this.pinger = setInterval(ping, PING_MS);
    ping();
  }

  close(): void {
    this.end();
    for (const call of this.takeUnanswered()) call.reject(mayHaveLastingEffect(call) ? writeInDoubt() : cancelled());
    for (const call of this.takeHeld()) call.reject(cancelled());
  }

  private end(): void {
    this.phase = "closed";
    clearInterval(this.pinger);
    this.socket.destroy();
  }

  private forward(call: Call): void {
    const id = ++this.lastId;
    const cancellation = call.token.onCancellationRequested(() => this.send({ method: CANCEL, params: { id } }));
    this.unanswered.set(id, { call, cancellation });
    this.send({ id, method: call.method, params: call.params });
    if (call.method === "transaction/begin") this.held = [];
  }

  private send(message: object): void {
    this.output.send(encodeJson(message), "lines");
  }

  private receive(chunk: Buffer): void {
    this.ignoredPings = 0;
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
      if (this.phase === "joined") this.phase = "owner leaving";
      this.socket.destroy();
    } else if (method !== undefined) {
      this.peer.notify(method, params);
    } else if (this.phase === "joining") {
      if (!error) this.phase = "joined";
      this.settleJoin(error && new ResponseError(error.code, error.message, error.data));
    } else if (this.phase === "joined" && id !== undefined) {
      this.answer(id, result, error);
    }
  }

  private answer(id: number, result: OwnerMessage["result"], error: OwnerMessage["error"]): void {
    const entry = this.unanswered.get(id);
    if (!entry) return;
    const { call, cancellation } = entry;
    this.unanswered.delete(id);
    cancellation.dispose();
    if (call.method === "transaction/begin" && result) this.isInTransaction = true;
    if (endsTransaction(call)) this.isInTransaction = false;
    const failure = error && new ResponseError(error.code, error.message, error.data);
    if (failure) {
      call.reject(failure);
    } else if (result) {
      this.state.apply(result[0]);
      call.resolve(result[1], result[0]);
    }
    if (call.method === "transaction/begin") this.releaseHeld(failure);
  }

  private releaseHeld(failure: ResponseError<unknown> | undefined): void {
    const held = this.takeHeld();
    const refused = failure && writesLeftWithoutTransaction(held, failure.code);
    for (const call of held) {
      if (failure && refused?.has(call)) call.reject(failure);
      else this.submit(call);
    }
  }

  private lose(): void {
    const phase = this.phase;
    this.end();
    if (phase === "joining") this.settleJoin();
    if (phase === "joining" || phase === "closed") return;
    const calls = this.takeUnanswered();
    const { repeatable, inDoubt, hadTransaction } =
      phase === "owner leaving"
        ? { repeatable: calls, inDoubt: [], hadTransaction: this.isInTransaction }
        : sortUnanswered(calls, this.isInTransaction);
    for (const call of inDoubt) call.reject(writeInDoubt());
    this.onLost({ state: this.state.save(), hadTransaction }, [...repeatable, ...this.takeHeld()]);
  }

  private takeHeld(): Call[] {
    const held = this.held ?? [];
    this.held = undefined;
    return held;
  }

  private takeUnanswered(): Call[] {
    const entries = [...this.unanswered.values()];
    this.unanswered.clear();
    for (const { cancellation } of entries) cancellation.dispose();
    return entries.map(({ call }) => call);
  }
}
