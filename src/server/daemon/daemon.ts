import type { Readable, Writable } from "node:stream";
import type { CancellationToken } from "vscode-jsonrpc";
import { ProtocolError } from "../../../protocol/errors.ts";
import { limits } from "../../../protocol/limits.ts";
import { methods, type Params, type Result } from "../../../protocol/methods.ts";
import { openRpcDocument } from "../../../protocol/openrpc.ts";
import { VERSION } from "../../../protocol/version.ts";
import { errnoOf } from "../../storage/file-system.ts";
import { TransactionMachine } from "../connection/transaction-machine.ts";
import { prepareParams } from "../handlers/run.ts";
import { log, toResponseError } from "../requests/failures.ts";
import { isMethodName, methodNotFound } from "../requests/validation.ts";
import type { Departure } from "../session/departure.ts";
import { type ConnectionSettings, peerOf } from "../session/peer.ts";
import { StoreAccess } from "../sharing/store-access.ts";
import { within } from "../sharing/timing.ts";
import { Channel, type ChannelListener } from "../wire/channel.ts";
import { whenProcessDies } from "./process-watch.ts";
import { STALL_MS, whenReaderStalls } from "./stalled-reader.ts";
import { type StoreChoice, storeDirectory } from "./store-directory.ts";

export interface DaemonOptions extends StoreChoice {
  settings: ConnectionSettings;
  cacheBytes?: number;
  snapshotBytes?: number;
  clientProcessId?: number;
}

/** After a signal, how long running calls get to finish, and then how long the client gets to read. */
const GRACE_MS = 400;
/** EOF is what libuv calls a broken pipe on Windows. */
const READER_GONE = ["EPIPE", "ECONNRESET", "ENOTCONN", "EOF"];

/** The lifecycle of one `sectord serve`, on its client's streams. */
export class Daemon implements ChannelListener {
  /** The process's exit status, once the store is closed and the answers are out. */
  readonly finished: Promise<number>;
  private finish: (status: number) => void = () => {};
  private readonly channel: Channel;
  private readonly machine = new TransactionMachine({
    pass: (call) => this.access?.submit(call),
    wire: {
      drained: () => this.channel.output.drained(),
      whenAnswered: (number, then) => this.channel.whenAnswered(number, then),
    },
  });
  private access: StoreAccess | undefined;
  private phase: "new" | "starting" | "running" | "shut down" = "new";
  /** Requests that came behind an `initialize` which has yet to finish. */
  private backlog: (() => void)[] = [];
  private callsInFlight = 0;
  private whenIdle: (() => void)[] = [];
  private exitStatus = 0;
  private isLeaving = false;
  private departure: Departure | undefined;
  private stopWatchingParent: () => void;

  constructor(
    private readonly options: DaemonOptions,
    input: Readable,
    output: Writable,
  ) {
    this.finished = new Promise((resolve) => {
      this.finish = resolve;
    });
    this.channel = new Channel(input, output, this);
    input.on("end", () => this.windDown());
    output.on("error", (error) => this.reportLostOutput(error));
    this.stopWatchingParent = whenProcessDies(process.ppid, () => this.interrupt());
    this.watchClient(options.clientProcessId);
  }

  onRequest(
    method: string,
    params: unknown,
    token: CancellationToken,
    number: number,
    roomBytes?: number,
  ): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const route = (): void => {
        if (this.phase === "starting") {
          this.backlog.push(route);
        } else if (this.phase !== "running" || !isMethodName(method) || methods[method].effect === "lifecycle") {
          this.runLifecycle(method, params).then(resolve, (error) => reject(toResponseError(error)));
        } else {
          this.callsInFlight++;
          this.machine.submit({
            method,
            params,
            token,
            arrivedAt: performance.now(),
            number,
            roomBytes,
            resolve: (result) => this.settle(resolve, result),
            reject: (error) => this.settle(reject, toResponseError(error)),
          });
        }
      };
      route();
    });
  }

  onEnd(): void {
    if (!this.isLeaving) this.leave(false);
  }

  onBroken(): void {
    this.interrupt();
  }

  /** Leaves without waiting for long calls or for a slow reader. */
  interrupt(): void {
    this.leave(true);
  }

  /** A reader that has gone wants no more. Any other failure, such as a full disk, must not pass for success. */
  private reportLostOutput(error: Error): void {
    if (READER_GONE.includes(errnoOf(error) ?? "")) return;
    this.reportFailure(`Could not write to standard output: ${error.message}`);
  }

  /** Once a client is named, the parent may be only a launcher that is free to exit. */
  private watchClient(processId: number | undefined): void {
    if (processId === undefined || processId <= 0) return;
    this.stopWatchingParent();
    whenProcessDies(processId, () => this.interrupt());
  }

  private reportFailure(message: string): void {
    log(message);
    this.exitStatus = 1;
  }

  private settle(deliver: (value: unknown) => void, value: unknown): void {
    deliver(value);
    if (--this.callsInFlight === 0 && this.whenIdle.length > 0) for (const wake of this.whenIdle.splice(0)) wake();
  }

  private idle(): Promise<void> {
    return this.callsInFlight === 0 ? Promise.resolve() : new Promise((wake) => this.whenIdle.push(wake));
  }

  private async runLifecycle(method: string, given: unknown): Promise<unknown> {
    // The wire has refused the message.
    if (given instanceof ProtocolError) throw given;
    if (method === "exit") return this.exit();
    if (this.phase === "shut down") throw new ProtocolError("InvalidRequest", "The daemon has shut down. Send exit.");
    if (method === "initialize") return this.initialize(prepareParams(method, given) as Params<"initialize">);
    if (this.phase === "new") throw new ProtocolError("ServerNotInitialized", "Send initialize first.");
    if (method === "initialized") return null;
    if (!isMethodName(method)) throw methodNotFound(method);
    prepareParams(method, given);
    if (method === "rpc.discover") return openRpcDocument();

    this.phase = "shut down";
    await this.idle();
    await this.access?.close();
    return null;
  }

  private exit(): null {
    if (this.phase !== "shut down") this.exitStatus = 1;
    this.phase = "shut down";
    this.channel.stopReading();
    this.windDown();
    return null;
  }

  private async initialize(params: Params<"initialize">): Promise<Result<"initialize">> {
    if (this.phase !== "new") throw new ProtocolError("InvalidRequest", "The daemon is initialized already.");
    const { cacheBytes, snapshotBytes } = this.options;
    const settings = { ...this.options.settings, upgradeToken: params.upgradeToken };
    const directory = storeDirectory(this.options, params);
    this.phase = "starting";
    this.access = new StoreAccess({ directory, cacheBytes, snapshotBytes }, peerOf(this.channel, settings), () =>
      this.reportFailure("The store's owner does not answer, and the input has ended. Leaving without it."),
    );
    if (this.departure) this.access.inputEnded(this.departure);
    this.watchClient(params.processId);
    try {
      await this.access.open();
      this.phase = "running";
    } catch (error) {
      this.phase = "new";
      throw error;
    } finally {
      for (const resume of this.backlog.splice(0)) resume();
    }
    return { serverInfo: { name: "sectord", version: VERSION }, capabilities: { experimental: { limits } }, directory };
  }

  private async leave(isHurried: boolean): Promise<void> {
    this.isLeaving = true;
    this.channel.stopReading();
    if (isHurried) await within(GRACE_MS, this.idle());
    await this.access?.close();
    // The last answers are still on their way through the connection.
    await new Promise((resolve) => setImmediate(resolve));
    if (isHurried) await within(GRACE_MS, this.channel.output.drained());
    else await this.channel.output.drained();
    this.finish(this.exitStatus);
  }

  private windDown(): void {
    if (this.departure) return;
    this.departure = this.channel.isLineFramed ? "script" : "program";
    this.access?.inputEnded(this.departure);
    // A client that has said its last and reads nothing must not keep the daemon for ever.
    whenReaderStalls(this.channel.output, () => {
      this.reportFailure(
        `Nothing has read the answers for ${STALL_MS / 1000} s since the input ended. Leaving without the rest.`,
      );
      this.interrupt();
    });
  }
}
