import { decodeBinary } from "./binary.ts";
import { invalidParameter, SectordError } from "./errors.ts";
import { exactJson } from "./exact-json.ts";
import type { Progress } from "./generated/protocol.ts";
import { withFiniteLimits } from "./limits.ts";
import type { Translation } from "./translation.ts";

export interface CallOptions {
  /** Asks the daemon to stop. The call rejects with the signal's reason only if it changed nothing. */
  signal?: AbortSignal;
}

export interface LongCallOptions extends CallOptions {
  onProgress?: (progress: Progress) => void;
}

let lastId = 0;

/** One request. Its parameters are serialized at once, so the caller may change them while it waits. */
export class Call {
  readonly id = ++lastId;
  readonly paramsJson: string;
  readonly signal: AbortSignal | undefined;
  readonly onProgress: LongCallOptions["onProgress"];
  readonly promise: Promise<unknown>;
  reject!: (error: unknown) => void;
  private fulfil!: (result: unknown) => void;

  /** Options other than `signal` and `onProgress` are parameters. */
  constructor(
    readonly method: string,
    params: object | string,
    options?: LongCallOptions,
    readonly translation?: Translation,
  ) {
    let allParams = params;
    if (options !== undefined && options !== null) {
      const { signal, onProgress, ...optionalParams } = checkOptions(options);
      signal?.throwIfAborted();
      this.signal = signal;
      this.onProgress = onProgress;
      if (typeof params === "object") {
        // V8 gives each spread that gains members a shape of its own, which slows every use of it.
        allParams = Object.assign(optionalParams, params, onProgress && { workDoneToken: this.id });
      }
    }
    this.paramsJson =
      typeof allParams === "string"
        ? allParams
        : exactJson(withFiniteLimits(translation?.encodeParams?.(allParams) ?? allParams), translation?.holdsBinary);
    this.promise = new Promise((fulfil, reject) => {
      this.fulfil = fulfil;
      this.reject = reject;
    });
  }

  resolve(wire: unknown, mayHoldBinary = true): void {
    const { translation } = this;
    try {
      const result = translation?.decodeResult ? translation.decodeResult(wire) : wire;
      this.fulfil(mayHoldBinary && translation?.holdsBinary ? decodeBinary(result) : result);
    } catch (error) {
      this.reject(error);
    }
  }

  /**
   * Rejects with an error whose stack names the functions that await this call. V8 finds those by following the
   * promises from the job that makes the error, so calls that succeed pay nothing, as they would for a stack taken ahead.
   */
  fail({ name, message, data }: SectordError): void {
    const failLater = async (): Promise<never> => {
      // In the first turn, this call's promise has not yet attached itself to this function's.
      await Promise.resolve().then();
      throw new SectordError(name, message, data);
    };
    this.fulfil(failLater());
  }
}

function checkOptions(options: LongCallOptions): LongCallOptions {
  if (typeof options !== "object" || Array.isArray(options)) throw invalidParameter("options", "must be an object");
  const { signal, onProgress } = options;
  if (signal && typeof signal.throwIfAborted !== "function") throw invalidParameter("signal", "must be an AbortSignal");
  if (onProgress && typeof onProgress !== "function") throw invalidParameter("onProgress", "must be a function");
  return options;
}
