import fc from "fast-check";
import { expect, test } from "vitest";
import { prepareParams } from "../../src/server/handlers/run.ts";
import { decodeFrame } from "../../src/server/wire/decode.ts";
import { checkProperty } from "../support/properties.ts";
import { openChannel } from "./channel-pair.ts";

const ROUNDED = "1700000000123456789";

function prepare(method, paramsJson) {
  return prepareParams(method, decodeFrame(Buffer.from(`{"id":1,"method":"${method}","params":${paramsJson}}`)).params);
}

function refusalOf(method, paramsJson) {
  try {
    return prepare(method, paramsJson);
  } catch (error) {
    return { name: error.name, ...error.details };
  }
}

test("an integer in a record keeps its digits, or is refused with its path", () => {
  const digits = fc.oneof(
    fc.bigInt(-(10n ** 24n), 10n ** 24n),
    fc.bigInt(2n ** 53n - 3n, 2n ** 53n + 3n),
    fc.integer({ min: 14, max: 23 }).map((power) => 10n ** BigInt(power)),
  );
  const space = fc.nat(17).map((length) => " ".repeat(length));
  return checkProperty(300, digits, fc.json(), space, (integer, neighbour, gap) => {
    const records = `[${JSON.stringify(neighbour)},{"a\\"":{"b":[{},${gap}${integer}${gap}]}}]`;
    const outcome = refusalOf("vfile/append", `{"records":${records},"file":"f"}`);
    if (JSON.stringify(Number(integer)) === String(integer))
      expect(outcome.records[1]['a"'].b[1]).toBe(Number(integer));
    else expect(outcome).toEqual({ name: "InvalidParams", field: 'records[1].a".b[1]' });
  });
});

test.each([
  ["vfile/insert", `{"file":"f","rid":1,"record":${ROUNDED}}`, { field: "record" }],
  ["vfile/restore", `{"file":"f","rid":1,"\\u0072ecord":{"id":-${ROUNDED}}}`, { field: "record.id" }],
  ["vfile/insert", `{"file":"f","rid":1,"record":{"__proto__":${ROUNDED}}}`, { field: "record.__proto__" }],
  [
    "store/batch",
    `{"calls":[{"method":"store/list"},{"method":"vfile/append","params":{"file":"f","records":[[${ROUNDED}]]}}]}`,
    { field: "records[0][0]", call: 1 },
  ],
])("%s refuses %s", (method, params, details) => {
  expect(refusalOf(method, params)).toEqual({ name: "InvalidParams", ...details });
});

test.each([
  ["vfile/insert", `{"file":"f","rid":1,"record":[" ${ROUNDED}",${ROUNDED}.5,0.${ROUNDED},1e21,{"id":1.0}]}`],
  ["vfile/insert", `{"file":"f","rid":1,"record":{"a":{"b":[${ROUNDED}]},"a":1,"c":${ROUNDED},"c":2}}`],
  ["vfile/query", `{"file":"f","where":{"record":{"lt":${ROUNDED}}},"after":{"rid":1,"record":${ROUNDED}}}`],
  ["index/insert", `{"file":"f","lr":1,"value":${ROUNDED}}`],
])("%s takes %s as JSON.parse does", (method, params) => {
  expect(prepare(method, params)).toEqual(JSON.parse(params));
});

test("an id comes back as it was written, alone, in an array and in a refusal", async () => {
  const { input, nextLine } = openChannel(() => null, { messageBytes: 200, requestsInFlight: 9, bytesInFlight: 999 });
  for (const id of ["7", "9007199254740993", `-${ROUNDED}`, "1.0", "1.50", "1E2", "1e999", "-0", '"\\ud800\\""']) {
    const answer = `{"jsonrpc":"2.0","id":${id},"result":null}`;
    input.write(`{"method":"m","params":{"id":2},"id" : ${id}}\n[{"id":${id},"method":"m"}]\n`);
    expect([await nextLine(), await nextLine()]).toEqual([answer, `[${answer}]`]);
    input.write(`{"id":${id}}\n{"id":${id},"params":"${"x".repeat(200)}"}\n`);
    for (const line of [await nextLine(), await nextLine()]) expect(line).toContain(`"id":${id},"error"`);
  }
});

test.each([9, 1])("a cancellation tells ids apart that share a double, with %i in flight", async (requestsInFlight) => {
  const { input, nextLine } = openChannel(
    (_method, _params, token) => new Promise((resolve) => setImmediate(() => resolve(token.isCancellationRequested))),
    { messageBytes: 200, requestsInFlight, bytesInFlight: 999 },
  );
  const ids = ["9007199254740992", "9007199254740993", '"9007199254740993"', "5.0"];
  const cancel = (id) => `{"method":"$/cancelRequest","params":{"id":${id}}}\n`;
  input.write(ids.map((id) => `{"id":${id},"method":"m"}\n`).join("") + cancel("9007199254740993") + cancel(5));
  const wereCancelled = [];
  for (const _ of ids) wereCancelled.push(JSON.parse(await nextLine()).result);
  expect(wereCancelled).toEqual([false, true, false, true]);
});
