import { CancellationToken } from "vscode-jsonrpc";
import { ProtocolError } from "../../../protocol/errors.ts";
import { methods } from "../../../protocol/methods.ts";
import { prepareParams } from "../handlers/run.ts";
import { cancelled, withAdvice } from "../requests/failures.ts";
import { changesContents, endsTransaction } from "../requests/traits.ts";
import { checkInSlices } from "../runner/check-in-slices.ts";
import type { Call, Request } from "../session/call.ts";

const ADVICE = "This write was sent behind a transaction/begin that failed. Send transaction/rollback first.";

/**
 * | State     | begin                  | commit, rollback       | Any other request                  |
 * |-----------|------------------------|------------------------|------------------------------------|
 * | none      | → beginning            | refused                | passed on                          |
 * | beginning | waits                  | waits                  | waits                              |
 * | open      | → beginning            | → none, come what may  | passed on, marked `inTransaction`  |
 * | doomed    | → beginning            | → none                 | a write is refused, the rest go on |
 *
 * `beginning` leads to `open`, or to `doomed` if the begin fails. A begin that fails inside a transaction leaves that.
 */
type State = { name: "none" } | { name: "beginning" } | { name: "open" } | Doomed;

interface Doomed {
  name: "doomed";
  refusal: Error;
  hasRefusedWrite: boolean;
}

export interface MachinePorts {
  /** Takes the calls in order, to the store's owner of the moment. */
  pass(call: Call): void;
  /** Waits until what the client has sent so far has arrived. Says whether some of it has yet to be submitted. */
  awaitStragglers?(): Promise<boolean>;
  /** Calls back, with the same news, as the answer leaves. Without this, that is when the request is settled. */
  whenAnswered?(request: Request, then: (hasStragglers: boolean) => void): void;
}

/**
 * The one place that knows whether a connection is in a transaction. Every request comes here first, unchecked.
 * It need not hear of a transaction that is lost with its owner: the marked calls fail where they do not find it.
 */
export class TransactionMachine {
  private state: State = { name: "none" };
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
    while (this.state.name !== "beginning" && !this.isChecking && this.waiting.length > 0) {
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
    // Only `doomed` can end by itself during a pause, and then a write that was meant for the transaction would commit.
    const params =
      this.state.name === "doomed" ? prepareParams(request.method, request.params) : checkInSlices(request);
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
    const { state } = this;
    if (state.name === "doomed" && changesContents(call)) {
      state.hasRefusedWrite = true;
      throw state.refusal;
    }
    call.inTransaction = state.name === "open" && methods[call.method].joinsTransaction;
    this.ports.pass(call);
  }

  private begin(request: Request): void {
    const before = this.state;
    const call = this.checkedBegin(request);
    this.state = { name: "beginning" };
    call.resolve = (result, changes) => {
      request.resolve(result, changes);
      this.enter({ name: "open" });
    };
    call.reject = (error) => {
      if (before.name !== "open") return void this.failBegin(request, error);
      request.reject(error);
      this.enter(before);
    };
    this.ports.pass(call);
  }

  /** No working program sends a malformed begin and then means to write without one, so this failure always dooms. */
  private checkedBegin(request: Request): Call {
    try {
      return checked(request);
    } catch (error) {
      if (this.state.name !== "open")
        this.state = doomedBy(new ProtocolError("InvalidRequest", "Nothing was written."));
      throw error;
    }
  }

  /** A write that comes before the answer has left was meant for the transaction. If none does, the client is waiting. */
  private async failBegin(request: Request, error: Error): Promise<void> {
    const doomed = doomedBy(error);
    const isUndecided = (): boolean => this.state === doomed && !doomed.hasRefusedWrite;
    this.enter(doomed);
    const decide = (hasStragglers: boolean): void => {
      if (!hasStragglers && isUndecided()) this.enter({ name: "none" });
    };
    const { awaitStragglers, whenAnswered } = this.ports;
    if (isUndecided() && !(await awaitStragglers?.())) {
      if (whenAnswered) whenAnswered(request, decide);
      else decide(false);
    }
    request.reject(error);
  }

  private end(request: Request): void {
    const { name } = this.state;
    this.state = { name: "none" };
    if (name === "open") {
      this.ports.pass(endingCall(request));
    } else {
      checked(request);
      if (name === "none" || request.method === "transaction/commit") throw noTransaction();
      request.resolve(null, []);
    }
  }
}

function callOf({ method, token, arrivedAt, roomBytes, resolve, reject }: Request, params: Call["params"]): Call {
  return { method, params, token, arrivedAt, roomBytes, resolve, reject, inTransaction: false };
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

function doomedBy(error: Error): Doomed {
  return { name: "doomed", refusal: withAdvice(error, ADVICE), hasRefusedWrite: false };
}

function noTransaction(): ProtocolError {
  return new ProtocolError("InvalidRequest", "This connection has no open transaction. Call transaction/begin first.");
}
