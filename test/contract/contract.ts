import { Value } from "@sinclair/typebox/value";
import { expect, test } from "vitest";
import { methods } from "../../protocol/methods.ts";
import { startDaemon } from "../support/daemon.ts";

/** Spelled out again, so that a change to `protocol/` cannot move a code unnoticed. */
const CODES = {
  MethodNotFound: -32601,
  InvalidParams: -32602,
  FileNotFound: 1001,
  FileExists: 1002,
  NotAttached: 1003,
  WrongFileKind: 1004,
  LimitExceeded: 1005,
  UnknownHandle: 1006,
  ExpectationFailed: 1011,
  ReadOnly: 1012,
};

class Refusal {
  constructor(name, data, phrases) {
    Object.assign(this, { name, data, phrases });
  }
}

/** An error with this name and these details. Its message must have the phrases, and the file or field it is about. */
export const fails = (name, data = {}, ...phrases) => new Refusal(name, data, phrases);
export const invalid = (field, ...phrases) => fails("InvalidParams", { field }, ...phrases);
export const overLimit = (limit, ...phrases) => fails("LimitExceeded", { limit }, limit, ...phrases);

/** A row that ends the daemon and starts another on the same store. */
export const RESTART = ["restart"];

/** The rows, each with these parameters added. */
export const using = (shared, rows) =>
  rows.map((row) => (row === RESTART ? row : [row[0], { ...shared, ...row[1] }, ...row.slice(2)]));

export const call = (method, params, ...expectation) =>
  expectation.length > 0 ? { method, params, expect: expectation[0] } : { method, params };

export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, step) => from + step);

/**
 * A test that sends each `[method, params, answer]` row to a real daemon on a new store, and then verifies the store.
 * A row without an answer only has to succeed. Every result must also fit the method's published schema.
 */
export function contract(title, rows, options = {}) {
  test(title, options, async () => {
    let daemon = await startDaemon();
    for (const row of [...rows, ["store/verify", {}, { ok: true, problems: [] }]]) {
      if (row === RESTART) {
        expect(await daemon.close()).toBe(0);
        daemon = await startDaemon(daemon.directory);
      } else await checkRow(daemon, row);
    }
  });
}

async function checkRow(daemon, [method, params, answer]) {
  const label = `${method} ${JSON.stringify(params)?.slice(0, 300)}`;
  const { result, error } = await daemon.call(method, params).then(
    (result) => ({ result }),
    (error) => ({ error }),
  );
  if (answer instanceof Refusal) {
    const { name, data, phrases } = answer;
    expect({ code: error?.code, data: error?.data }, label).toMatchObject({
      code: CODES[name],
      data: { name, ...data },
    });
    for (const phrase of [data.file ?? "", data.field ?? "", ...phrases])
      expect(error.message, label).toContain(phrase);
    expect(error.message.isWellFormed(), label).toBe(true);
    return;
  }
  expect(error?.message, label).toBeUndefined();
  expect(Value.Check(methods[method].result, result), `${label} fits its schema`).toBe(true);
  // Comparing as text is quick for huge answers, and takes no special view of `__proto__`.
  if (answer !== undefined && JSON.stringify(result) !== JSON.stringify(answer)) expect(result, label).toEqual(answer);
}
