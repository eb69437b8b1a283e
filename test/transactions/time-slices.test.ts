import { expect, onTestFinished, test, vi } from "vitest";
import { withMemoryStore } from "../support/memory-store.ts";

const COUNT = { method: "key/count", params: { file: "keys" } };

/** The most calls that run in one turn of the event loop, on a clock that only they move. */
async function longestRun(connection, callMs, send) {
  const { files } = connection.host.store;
  const { versions } = files;
  let [now, run, longest, isDone] = [performance.now() + 1000, 0, 0, false];
  const version = versions.get("keys");
  // Each call looks at the file's kind once.
  const settings = {
    ...version.settings,
    get kind() {
      now += callMs;
      longest = Math.max(longest, ++run);
      return "key";
    },
  };
  versions.set("keys", Object.create(version, { settings: { value: settings } }));
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const answered = send().finally(() => {
    isDone = true;
  });
  for (; !isDone; run = 0) await new Promise(setImmediate);
  versions.set("keys", version);
  clock.mockRestore();
  await answered;
  return longest;
}

test.each([
  ["inside a call", (connection) => connection.call("store/batch", { calls: Array(200).fill(COUNT) })],
  [
    "between calls",
    (connection) => Promise.all(Array.from({ length: 200 }, () => connection.call(COUNT.method, COUNT.params))),
  ],
])("%s, a connection gives way after 3 ms, however many steps that is", (_, send) =>
  withMemoryStore(async (owner) => {
    await owner.call("key/create", { file: "keys", recsPerKey: "one" });
    const runs = [];
    for (const callMs of [4, 0.4]) {
      const connection = owner.connect();
      await connection.call("key/attach", { file: "keys" });
      runs.push(await longestRun(connection, callMs, () => send(connection)));
    }
    expect(runs).toEqual([1, 8]);
  }),
);
