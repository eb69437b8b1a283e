import { resolve } from "node:path";
import { type BatchResults, runBatch } from "./batch.ts";
import type { CallOptions, LongCallOptions } from "./call.ts";
import { type Batch, Collector } from "./collector.ts";
import { invalidParameter, misuse, SectordError } from "./errors.ts";
import type { MethodName, Params, Result } from "./generated/protocol.ts";
import { StoreStubs } from "./generated/stubs.ts";

type CallArguments<Name extends MethodName> =
  Record<string, never> extends Params<Name>
    ? [params?: Params<Name>, options?: LongCallOptions]
    : [params: Params<Name>, options?: LongCallOptions];

/** A name goes into the request unescaped. */
const METHOD_NAME = /^[\w$./-]+$/;

/** A store, a transaction or a snapshot: what `file.in()` takes. */
export abstract class Scope extends StoreStubs {
  /** Any method of the protocol, with values as on the wire: base64 for bytes, and strings for wide integers. */
  call<Name extends MethodName>(method: Name, ...[params, options]: CallArguments<Name>): Promise<Result<Name>> {
    const refusal = refusalOf(method, params ?? {});
    return refusal ? this.route.refuse(refusal) : this.send(method, params ?? {}, options);
  }

  /** Writes a consistent, compact copy of the store into a missing or empty directory, while writes go on. */
  override backup(directory: string, options?: LongCallOptions): Promise<null> {
    // The daemon's working directory does not follow process.chdir().
    return super.backup(directory && typeof directory === "string" ? resolve(directory) : directory, options);
  }

  /**
   * Sends the calls that `collect` makes as one atomic request, and resolves with the results of those it returns.
   * `collect` must not await.
   */
  batch<const Calls extends readonly Promise<unknown>[]>(
    collect: (batch: Batch) => Calls,
    options?: CallOptions,
  ): Promise<BatchResults<Calls>>;
  batch(collect: (batch: Batch) => void, options?: CallOptions): Promise<void>;
  batch(collect: (batch: Batch) => unknown, options?: CallOptions): Promise<unknown> {
    if (Collector.active) throw misuse("Batches do not nest. Make the calls in the outer one.");
    if (typeof collect === "function") return runBatch(this.route, collect, options);
    return Promise.reject(misuse('batch() takes a function. For a list of calls, use call("store/batch", { calls }).'));
  }
}

function refusalOf(method: string, params: unknown): SectordError | undefined {
  if (!METHOD_NAME.test(method)) return new SectordError("MethodNotFound", `There is no method "${method}".`);
  return typeof params === "object" ? undefined : invalidParameter("params", "must be an object");
}
