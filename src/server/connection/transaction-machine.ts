import { CancellationToken } from "vscode-jsonrpc";
import { ProtocolError } from "../../../protocol/errors.ts";
import { methods } from "../../../protocol/methods.ts";
import { prepareParams } from "../handlers/run.ts";
import { cancelled } from "../requests/failures.ts";
import { changesContents, endsTransaction } from "../requests/traits.ts";
import { checkInSlices } from "../runner/check-in-slices.ts";
import type { Call, Request } from "../session/call.ts";
import { FailedBegin, type Wire } from "./failed-begin.ts";

/**
 * | State     | begin                  | commit, rollback       | Any other request                  |
 * |-----------|------------------------|------------------------|------------------------------------|
 * | none      | → beginning            | refused                | passed on                          |
 * | beginning | waits                  | waits                  | waits                              |
 * | open      | → beginning            | → none, come what may  | passed on, marked `inTransaction`  |
 *
 * `beginning` leads to `open`. A begin that fails leads back to the state before it, and leaves a `FailedBegin`.
 */
type State = "none" | "beginning" | "open";

export interface MachinePorts {
  /** Takes the calls in order, to the store's owner of the moment. */
  pass(call: Call): void;
  wire?: Wire;
}

/**
 * The one place that knows whether a connection is in a transaction. Every request comes here first, unchecked.
 * It need not hear of a transaction that is lost with its owner: the marked calls fail where they do not find it.
 */
export class TransactionMachine {
  private state: State = "none";
  private failedBegin: FailedBegin | undefined;
  private readonly waiting: Request[] = [];
  private isAdmitting = false;
  private isChecking = false;

  constructor(private readonly ports: MachinePorts) {}

  submit(request: Request): void {
    this.waiting.push(request);
    this.admitWaiting();
  }

  private enter(state: State): void {
    this.state = state;
    this.admitWaiting();
  }

  private admitWaiting(): void {
    // A begin may be answered before `pass` returns.
    if (this.isAdmitting) return;
    this.isAdmitting = true;
    while (this.state !== "beginning" && !this.isChecking && this.waiting.length > 0) {
      const request = this.waiting.shift() as Request;
      try {
        if (request.method === "transaction/begin") this.begin(request);
        else if (endsTransaction(request)) this.end(request);
        else this.checkAndAdmit(request);
      } catch (error) {
        request.reject(error as Error);
      }
    }
    this.isAdmitting = false;
  }

  private checkAndAdmit(request: Request): void {
    const params = checkInSlices(request);
    if (params instanceof Promise) this.admitOnceChecked(request, params);
    else this.admit(callOf(request, params));
  }

  private async admitOnceChecked(request: Request, params: Promise<Call["params"]>): Promise<void> {
    this.isChecking = true;
    try {
      this.admit(callOf(request, await params));
    } catch (error) {
      request.reject(error as Error);
    }
    this.isChecking = false;
    this.admitWaiting();
  }

  private admit(call: Call): void {
    if (this.failedBegin && changesContents(call)) this.failedBegin.screen(call);
    call.inTransaction = this.state === "open" && methods[call.method].joinsTransaction;
    this.ports.pass(call);
  }

  private begin(request: Request): void {
    const before = this.state;
    const isPipelined = (request.params as { pipelined?: unknown } | undefined)?.pipelined === true;
    // The writes behind a begin inside a transaction belong to that one, unless the begin claims them.
    const claimsWrites = before === "none" || isPipelined;
    this.failedBegin = undefined;
    try {
      prepareParams(request.method, request.params);
    } catch (error) {
      // It may have been meant as pipelined, and no working program follows it with single writes.
      if (claimsWrites) this.failedBegin = new FailedBegin(nothingWritten(), true);
      throw error;
    }
    this.state = "beginning";
    this.ports.pass({
      // The owner has no use for `pipelined`, and one of an earlier release would refuse it.
      ...callOf(request, {}),
      resolve: (result, changes) => {
        request.resolve(result, changes);
        this.enter("open");
      },
      reject: (error) => {
        if (claimsWrites) this.failedBegin = new FailedBegin(error, isPipelined);
        if (this.failedBegin) this.failedBegin.answer(request, this.ports.wire);
        else request.reject(error);
        this.enter(before);
      },
    });
  }

  private end(request: Request): void {
    const { state, failedBegin } = this;
    this.state = "none";
    this.failedBegin = undefined;
    if (state === "open") {
      this.ports.pass(endingCall(request));
    } else {
      checked(request);
      if (!failedBegin || request.method === "transaction/commit") throw noTransaction();
      request.resolve(null, []);
    }
  }
}

function callOf(request: Request, params: Call["params"]): Call {
  const { method, token, arrivedAt, number, roomBytes, resolve, reject } = request;
  return { method, params, token, arrivedAt, number, roomBytes, resolve, reject, inTransaction: false };
}

function checked(request: Request): Call {
  return callOf(request, prepareParams(request.method, request.params));
}

/** A commit or rollback that cannot run as it was sent becomes a rollback, and keeps its error. */
function endingCall(request: Request): Call {
  try {
    if (request.token.isCancellationRequested) throw cancelled();
    return { ...checked(request), inTransaction: methods[request.method].joinsTransaction };
  } catch (error) {
    const reject = (): void => request.reject(error as Error);
    const token = CancellationToken.None;
    return { method: "transaction/rollback", params: {}, token, arrivedAt: request.arrivedAt, resolve: reject, reject };
  }
}

function nothingWritten(): ProtocolError {
  return new ProtocolError("InvalidRequest", "Nothing was written.");
}

function noTransaction(): ProtocolError {
  return new ProtocolError("InvalidRequest", "This connection has no open transaction. Call transaction/begin first.");
}
