// Every method that reads runs beside a writer who commits at each of its pauses.

import { expect, test, vi } from "vitest";
import { methods } from "../../protocol/methods.ts";
import { openHosted, readStore } from "../support/hosted-store.ts";
import { withMemoryStore } from "../support/memory-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { conflict, fill, questionsFor } from "./busy-store.ts";

const pacing = vi.hoisted(() => ({ pausesAlways: false }));
vi.mock("../../src/files/work/pacing.ts", async (original) => {
  const real = await original();
  return { ...real, isPauseDue: (cost) => real.isPauseDue(cost) || pacing.pausesAlways };
});

const READING_METHODS = Object.keys(methods).filter(
  (name) => name.startsWith("cursor/") || ("snapshot" in methods[name].params.properties && !/batch|close/.test(name)),
);
/** Room on disk is no part of a commit. */
const PHYSICAL = ["sizeBytes", "freeSectors"];

const logical = (answer) => JSON.parse(JSON.stringify(answer, (name, value) => (PHYSICAL.includes(name) ? 0 : value)));

/** Makes one call on a new connection. Given `meanwhile`, it takes every pause that is offered, and runs that in it. */
async function answerOf(store, method, params, meanwhile) {
  const reader = store.connect();
  await reader.call("key/attach", { file: "keys" });
  await reader.call("vfile/attach", { file: "symbols" });
  await reader.call("cursor/seekGe", { cursor: await reader.call("cursor/open", { file: "by-name" }), value: "name2" });
  // The first pause comes before the call.
  let hasBegun = false;
  reader.session.slice = {
    isOver: meanwhile !== undefined,
    async giveWay() {
      pacing.pausesAlways = false;
      if (hasBegun) await meanwhile();
      hasBegun = true;
      pacing.pausesAlways = true;
    },
  };
  try {
    return logical(await reader.call(method, params));
  } finally {
    pacing.pausesAlways = false;
    await reader.session.close();
  }
}

let backups = 0;

async function backupOf(store, method, params, meanwhile) {
  const directory = `/backup-${++backups}`;
  await answerOf(store, method, { ...params, directory }, meanwhile);
  const copy = await openHosted({ directory, fileSystem: store.disk });
  return readStore(copy).finally(() => copy.closeStore());
}

/** Behind another call of a batch, even a call that is too short to pause has a commit before it. */
function* callsOf(method) {
  const questions = questionsFor(method);
  for (const params of questions) yield [method, params];
  const calls = [{ method: "store/list" }, { method, params: questions[0] }];
  if (methods[method].effect !== "control") yield ["store/batch", { calls }];
}

function checkMethods({ seed, size, writesAt }) {
  return withMemoryStore(
    async (store) => {
      const random = new SeededRandom(seed);
      await fill(store, random, size);
      for (const name of READING_METHODS) {
        const ask = name === "store/backup" ? backupOf : answerOf;
        let pauses = 0;
        for (const [method, params] of callsOf(name)) {
          const expected = await ask(store, method, params);
          pauses = 0;
          const answer = await ask(store, method, params, () => writesAt(pauses++) && conflict(store, random, size));
          expect(answer, `${method} ${JSON.stringify(params)}`).toEqual(expected);
        }
        expect(pauses, name).toBeGreaterThan(0);
      }
    },
    { cacheBytes: 256 * 1024 },
  );
}

const isZeroOrPowerOfFour = (pause) => /^(0|10*)$/.test(pause.toString(4));

test("each reading method answers as of the commit that it began on", () =>
  checkMethods({ seed: 1, size: 10, writesAt: isZeroOrPowerOfFour }));

test.for([2, 3])("also with a commit at every pause (seed %i)", { tags: ["slow"] }, (seed) =>
  checkMethods({ seed, size: 24, writesAt: () => true }),
);
