import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { framings, request } from "../support/raw-daemon.ts";
import { openChannel } from "./channel-pair.ts";

const SMALL = { messageBytes: 1000, requestsInFlight: 10, bytesInFlight: 1000 };

test("a call whose answer is crowded out of a batch array is reported as failed only if it is a read", async () => {
  const { input, nextLine } = openChannel(() => "x".repeat(600), SMALL);
  const methods = ["vfile/fetch", "vfile/fetch", "vfile/append", "cursor/next"];
  input.write(framings.lines(methods.map((method) => request(1, method))));
  const names = JSON.parse(await nextLine()).map(({ error }) => error?.data.name);
  expect(names).toEqual([undefined, "LimitExceeded", "OutcomeUnknown", "OutcomeUnknown"]);
});

test("a cursor's fetch in a batch array is told the exact room for its result", async () => {
  const fill = async (_method, _params, _token, _number, roomBytes = 100) => "x".repeat(roomBytes - '""'.length);
  const { input, nextLine } = openChannel(fill, SMALL);
  input.write(framings.lines([request(1, "vfile/fetch"), request("second", "cursor/fetch")]));
  expect((await nextLine()).length).toBe(SMALL.messageBytes);
});

test("a refused message that names its method reaches the listener as its error", async () => {
  const { input, nextLine } = openChannel((method, params) => [method, params.name], SMALL);
  input.write(framings.lines({ ...request(1, "transaction/begin"), jsonrpc: "1.0" }));
  input.write(framings.lines(request(2, "transaction/commit", { ballast: "x".repeat(1000) })));
  expect(JSON.parse(await nextLine()).result).toEqual(["transaction/begin", "InvalidRequest"]);
  expect(JSON.parse(await nextLine()).result).toEqual(["transaction/commit", "LimitExceeded"]);
});

test.each([
  ["nothing", "", '{"method":"m"}\n', 2],
  ["white space", " \r\n ", '{"method":"m"}\n', 2],
  ["half a message", '{"meth', 'od":"m"}\n{"method":"m"}\n', 3],
  ["more than may be in flight", '[{"method":"m"},{"method":"m"}]\n'.repeat(20), '{"method":"m"}\n', 42],
])("the first request that is sent after an answer is known, behind %s", async (_, before, after, expected) => {
  const told = [];
  let answerFirst: (result: null) => void;
  const firstAnswer = new Promise((resolve) => {
    answerFirst = resolve;
  });
  const { channel, input, nextLine } = openChannel((method) => (method === "first" ? firstAnswer : null), SMALL);
  input.write(`${JSON.stringify(request(1, "first"))}\n${before}`);
  await nextTurn();
  channel.whenAnswered(1, (nextNumber) => told.push(nextNumber));
  answerFirst(null);
  await nextLine();
  input.write(`${after}${JSON.stringify(request(2, "last"))}\n`);
  await nextLine();
  expect(told).toEqual([expected]);
});

test("a long batch array of quick answers lets other work in", async () => {
  let turn = 0;
  const callsInTurn = [];
  const { input, nextLine } = openChannel(() => {
    callsInTurn[turn] = (callsInTurn[turn] ?? 0) + 1;
  });
  input.write(framings.lines(Array(5000).fill(request(1, "m"))));
  for (; turn < 20; turn++) await nextTurn();
  expect(JSON.parse(await nextLine())).toHaveLength(5000);
  expect(Math.max(...callsInTurn.filter(Boolean))).toBeLessThanOrEqual(2048);
});

test("other work gets a turn between parsing a long message and checking it", async () => {
  const events = [];
  const { input, nextLine } = openChannel((method) => events.push(method));
  input.write(framings.lines(request(1, "long", { text: "x".repeat(2 ** 20) })));
  input.write(framings.lines(request(2, "short")));
  await nextTurn();
  events.push("other work");
  await nextLine();
  expect(events).toEqual(["other work", "long", "short"]);
});
