import type { ErrorDetails, ErrorName } from "../../protocol/errors.ts";
import { AbortWatch } from "./abort-watch.ts";
import { mayHoldBinary } from "./binary.ts";
import type { Call } from "./call.ts";
import { type DaemonListener, DaemonProcess } from "./daemon-process.ts";
import { SectordError, storeClosed } from "./errors.ts";
import type { Notifications } from "./generated/protocol.ts";
import type { OpenOptions } from "./options.ts";

interface Message {
  id?: number | null;
  result?: unknown;
  error?: { message: string; data?: ErrorDetails & { name: ErrorName } };
  method?: string;
  params?: unknown;
}

export type WatchListener = (files: string[]) => void;

/** The progress of calls has numbers for tokens. */
export const UPGRADE_TOKEN = "upgrade";

/** A long burst goes out in parts, so that the daemon works on one while this process makes the next. */
const FLUSH_ABOVE_LENGTH = 8192;

/** JSON-RPC with one daemon. */
export class Connection implements DaemonListener {
  /** Resolves when the daemon has ended: with the error, unless it was closed. */
  readonly ended: Promise<SectordError | undefined>;
  readonly daemon: DaemonProcess;
  /** Whether whoever answers is sure to have every method that this client knows. */
  hasAllMethods = false;
  private announceEnd!: (failure: SectordError | undefined) => void;
  private readonly pending = new Map<number, Call>();
  private readonly watches = new Map<number, WatchListener>();
  private readonly aborts = new AbortWatch((call) =>
    this.write(`{"jsonrpc":"2.0","method":"$/cancelRequest","params":{"id":${call.id}}}\n`),
  );
  private readonly onUpgrade: OpenOptions["onUpgrade"];
  private lastAnswerAt = 0;
  private unsent = "";
  private isFlushScheduled = false;
  private isClosed = false;
  private failure: SectordError | undefined;

  constructor(options: OpenOptions, flags: string[]) {
    this.ended = new Promise((resolve) => {
      this.announceEnd = resolve;
    });
    this.onUpgrade = options.onUpgrade;
    this.daemon = new DaemonProcess(options, flags, this);
  }

  /** How long no call has been under way. */
  get idleMs(): number {
    return this.pending.size > 0 ? 0 : performance.now() - this.lastAnswerAt;
  }

  send(call: Call): void {
    if (this.isClosed || this.failure) {
      call.fail(this.failure ?? storeClosed());
      return;
    }
    this.pending.set(call.id, call);
    this.aborts.add(call);
    this.write(`{"jsonrpc":"2.0","id":${call.id},"method":"${call.method}","params":${call.paramsJson}}\n`);
  }

  setWatchListener(watch: number, listener: WatchListener | undefined): void {
    if (listener) this.watches.set(watch, listener);
    else this.watches.delete(watch);
  }

  /** The daemon answers what it has been sent, and leaves. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.watches.clear();
    this.flush();
    this.daemon.endInput();
    await this.ended;
  }

  onLines(lines: string): void {
    const pendingBefore = this.pending.size;
    try {
      // One parse of many answers costs much less than a parse of each. A lone one is spared the copy.
      const messages: Message[] = lines.includes("\n")
        ? JSON.parse(`[${lines.replaceAll("\n", ",")}]`)
        : [JSON.parse(lines)];
      const hasBinary = mayHoldBinary(lines);
      for (const message of messages) this.receive(message, hasBinary);
    } catch {
      this.daemon.kill();
      this.onEnd(new SectordError("DaemonEnded", `The daemon was stopped, as it wrote: ${lines.slice(0, 200)}`));
    }
    if (this.pending.size < pendingBefore) this.lastAnswerAt = performance.now();
    this.updateKeepAlive();
  }

  onEnd(error: SectordError): void {
    if (!this.isClosed) this.failure ??= error;
    for (const call of this.pending.values()) {
      this.aborts.remove(call);
      call.fail(error);
    }
    this.pending.clear();
    this.watches.clear();
    this.announceEnd(this.failure);
  }

  private write(line: string): void {
    this.unsent += line;
    if (this.unsent.length > FLUSH_ABOVE_LENGTH) this.flush();
    else if (!this.isFlushScheduled) {
      this.isFlushScheduled = true;
      // From a promise callback, this runs after all the others that are due, and before any I/O or timer.
      process.nextTick(this.flush);
    }
  }

  private readonly flush = (): void => {
    this.isFlushScheduled = false;
    if (this.unsent !== "") this.daemon.write(this.unsent);
    this.unsent = "";
    this.updateKeepAlive();
  };

  /** An idle store lets the program exit. */
  private updateKeepAlive(): void {
    this.daemon.keepAlive(this.pending.size > 0 || this.watches.size > 0 || this.isClosed);
  }

  private receive({ id, result, error, method, params }: Message, hasBinary: boolean): void {
    if (method !== undefined) {
      this.receiveNotification(method, params);
      return;
    }
    // Answers come in order, so one to a request that the daemon could not read belongs to the oldest.
    const call = id === null ? this.pending.values().next().value : this.pending.get(id as number);
    if (!call) throw new Error("No request has this id.");
    this.pending.delete(call.id);
    this.aborts.remove(call);
    if (!error) {
      call.resolve(result, hasBinary);
      return;
    }
    const { name, ...details } = error.data ?? { name: "InternalError" };
    const wasAborted = name === "RequestCancelled" && call.signal?.aborted;
    if (wasAborted) call.reject(call.signal?.reason);
    else call.fail(new SectordError(name, error.message, details));
  }

  /** Listeners run in microtasks of their own, so one that throws cannot lose the answers behind it. */
  private receiveNotification(method: string, params: unknown): void {
    if (method === "$/progress") {
      const { token, value } = params as Notifications["$/progress"];
      const listener = this.pending.get(token as number)?.onProgress;
      if (listener) queueMicrotask(() => listener(value));
      const fraction = value.kind === "end" ? 1 : (value.percentage ?? 0) / 100;
      if (token === UPGRADE_TOKEN) queueMicrotask(() => this.onUpgrade?.(fraction));
    } else if (method === "store/didChange") {
      const { watch, files } = params as Notifications["store/didChange"];
      queueMicrotask(() => this.watches.get(watch)?.(files));
    }
  }
}
