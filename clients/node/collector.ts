import type { Call } from "./call.ts";
import { misuse } from "./errors.ts";
import { exactJson } from "./exact-json.ts";

export interface Batch {
  /** Fails the whole batch with `ExpectationFailed` unless `call` answers `expected`. */
  expect<Result>(call: Promise<Result>, expected: Result): Promise<Result>;
}

interface Member {
  call: Call;
  expectJson?: string;
}

const NOT_A_CALL = "must be a call on a file, a cursor or the store, made directly in the batch's callback.";

function isThenable(value: unknown): boolean {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** Gathers the calls that a batch's callback makes. The callback is synchronous, so no other task's can get in. */
export class Collector implements Batch {
  /** Set while a batch's callback runs. */
  static active: Collector | undefined;
  private readonly members = new Map<unknown, Member>();

  /** `route` is only compared: it is the way that the batch will take. */
  constructor(readonly route: { readonly gate: object }) {}

  get calls(): Call[] {
    return Array.from(this.members.values(), ({ call }) => call);
  }

  run(collect: (batch: Batch) => unknown): unknown {
    let returned: unknown;
    try {
      Collector.active = this;
      returned = collect(this);
    } finally {
      Collector.active = undefined;
    }
    this.checkReturned(returned);
    return returned;
  }

  add(call: Call): void {
    if (call.signal) throw misuse("A call in a batch cannot be aborted alone. Pass the signal to batch().");
    // The batch reports a failure once, for all of its calls.
    call.promise.catch(() => {});
    this.members.set(call.promise, { call });
  }

  readonly expect = <Result>(call: Promise<Result>, expected: Result): Promise<Result> => {
    const member = this.members.get(call);
    if (!member) throw misuse(`The first argument of expect() ${NOT_A_CALL}`);
    if (expected === undefined) throw misuse("expect() needs the expected result as its second argument.");
    const { translation } = member.call;
    const expect = translation?.encodeResult?.(expected) ?? expected;
    member.expectJson = exactJson({ expect }, translation?.holdsBinary).slice(1, -1);
    return call;
  };

  toJson(): string {
    const calls = [...this.members.values()].map(
      ({ call, expectJson }) =>
        `{"method":"${call.method}","params":${call.paramsJson}${expectJson ? `,${expectJson}` : ""}}`,
    );
    return `[${calls.join(",")}]`;
  }

  /** Any other promise could go on to make calls after the batch has left. */
  private checkReturned(returned: unknown): void {
    const strays = [returned].flat().filter((each) => isThenable(each) && !this.members.has(each));
    if (strays.length === 0) return;
    for (const stray of strays) Promise.resolve(stray).catch(() => {});
    throw misuse(`A batch cannot await: use a transaction for that. A promise that its callback returns ${NOT_A_CALL}`);
  }
}
