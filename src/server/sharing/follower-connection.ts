import type { Socket } from "node:net";
import { type CancellationToken, ResponseError } from "vscode-jsonrpc";
import { toResponseError } from "../requests/failures.ts";
import { isMethodName, methodNotFound } from "../requests/validation.ts";
import { checkInSlices } from "../runner/check-in-slices.ts";
import { Runner } from "../runner/runner.ts";
import type { Call } from "../session/call.ts";
import type { Departure } from "../session/departure.ts";
import { peerOf } from "../session/peer.ts";
import type { StoreHost } from "../session/store-host.ts";
import { Channel, type ChannelListener } from "../wire/channel.ts";
import { type JoinParams, type Welcome, welcome } from "./handshake.ts";
import {
  ALIVE,
  answerToFollower,
  type Farewell,
  INPUT_ENDED,
  JOIN,
  KNOCK,
  LEAVING,
  LINK_LIMITS,
  NOT_RUN,
  splitForwarded,
} from "./link-protocol.ts";

/** Another daemon's client, as the owner sees it. */
export class FollowerConnection implements ChannelListener {
  private readonly channel: Channel;
  private runner: Runner | undefined;
  private stopped: Promise<unknown> | undefined;
  /** A request whose check has paused. Later ones wait for it, and then go on in order. */
  private checking: Promise<void> | undefined;
  private noteAllAnswered: () => void = () => {};
  private readonly allAnswered = new Promise<void>((resolve) => {
    this.noteAllAnswered = resolve;
  });

  constructor(
    readonly socket: Socket,
    private readonly host: StoreHost,
    private readonly giveWay: () => void,
  ) {
    this.channel = new Channel(socket, socket, this, LINK_LIMITS);
  }

  onRequest(method: string, given: unknown, token: CancellationToken): Promise<unknown> {
    if (this.checking) return this.checking.then(() => this.onRequest(method, given, token));
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void => reject(toResponseError(error));
      try {
        if (this.stopped) throw notRun();
        if (method === KNOCK) return resolve(null);
        if (method === JOIN) return resolve(answerToFollower([], this.join(given as JoinParams)));
        if (method === INPUT_ENDED) return resolve(this.inputEnded(given as { departure: Departure }));
        if (!this.runner || !isMethodName(method)) throw methodNotFound(method);
        const { params, inTransaction, roomBytes, waitedMs = 0 } = splitForwarded(given);
        const arrivedAt = performance.now() - waitedMs;
        const answer: Call["resolve"] = (result, changes) => resolve(answerToFollower(changes, result));
        const submit = (checked: Call["params"]): void => {
          if (this.stopped) throw notRun();
          this.runner?.submit({
            method,
            params: checked,
            token,
            arrivedAt,
            inTransaction,
            roomBytes,
            resolve: answer,
            reject: fail,
          });
        };
        const checked = checkInSlices({ method, params, token });
        if (checked instanceof Promise) this.holdBackUntil(checked.then(submit).catch(fail));
        else submit(checked);
      } catch (error) {
        fail(error);
      }
    });
  }

  onEnd(): void {
    this.noteAllAnswered();
  }

  onBroken(): void {
    this.socket.destroy();
  }

  stop(): Promise<unknown> {
    this.channel.stopReading();
    this.stopped ??= this.runner?.close((call) => call.reject(notRun())) ?? Promise.resolve();
    return this.stopped;
  }

  async sayFarewell(farewell: Farewell): Promise<void> {
    if (!this.runner) {
      this.socket.destroy();
      return;
    }
    await this.allAnswered;
    if (this.socket.destroyed) return;
    this.channel.notify(LEAVING, farewell);
    // If we hung up first, the follower's next write would fail and take these unread words with it.
    await new Promise((resolve) => this.socket.once("close", resolve));
  }

  private holdBackUntil(checking: Promise<void>): void {
    this.checking = checking;
    // This runs just ahead of the requests that wait, so no newer one gets in between.
    checking.then(() => {
      this.checking = undefined;
    });
  }

  private inputEnded({ departure }: { departure: Departure }): null {
    this.runner?.inputEnded(departure);
    this.channel.notify(ALIVE, {});
    return null;
  }

  private join(params: JoinParams): Welcome {
    const answer = welcome(params, this.host.store.directory.path);
    if (answer.givesWay) this.giveWay();
    else this.runner ??= new Runner(this.host, peerOf(this.channel, params.settings), params.state);
    return answer;
  }
}

function notRun(): ResponseError<undefined> {
  return new ResponseError(NOT_RUN, "The store's owner is leaving.");
}
