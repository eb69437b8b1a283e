// One file is saved with replaceWhere, and its twin with deleteWhere and append. Only their ids may differ.

import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { checkProperty, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { packed } from "../vector/support.ts";
import { checkReplacement, savedFrom } from "./replacement.ts";

const [file, twin] = ["replaced", "twin"];
const limit = 1_000_000;
const PATHS = ["a", "b", "c"];
const WORDS = ["fig", "pear", "plum", "lime"];
const DECLARATION = {
  indexes: ["name", "at.line", "tags", { fields: ["path", "at.line"] }],
  text: { fields: ["body"] },
  vector: { field: "embedding", dimensions: 2, metric: "l2" },
};

function recordFrom(random, path) {
  return {
    path: random.chance(0.9) ? path : random.pick(PATHS),
    name: random.pick(["readFile", "runFast", "write", 1, "1"]),
    at: { line: random.below(4) },
    ...(random.chance(0.5) && { tags: random.list(random.below(3), () => random.pick(WORDS)) }),
    ...(random.chance(0.8) && { body: `${random.pick(WORDS)} ${"pear ".repeat(random.pick([0, 1, 3, 400]))}` }),
    ...(random.chance(0.6) && { embedding: random.pick([packed, Array.from])([random.below(3), random.below(3)]) }),
  };
}

/** All that a file and its indexes answer, apart from ids. */
async function answersOf(store, name, word) {
  const answers = [];
  for (const [method, params] of [
    ["vfile/query", { file: name }],
    ["vfile/query", { file: name, where: { tags: word } }],
    ["vfile/query", { file: name, where: { path: "a", "at.line": { ge: 2 } } }],
    ["vfile/fuzzy", { file: name, field: "name", query: "rf" }],
    ["text/search", { file: `${name}-text`, query: word }],
    ["vector/search", { file: `${name}-vector`, vector: [1, 2] }],
  ]) {
    const hits = await store.call(method, { ...params, limit });
    answers.push(hits.map(({ record, score }) => JSON.stringify([record, score?.toPrecision(9)])).sort());
  }
  return answers;
}

async function checkSaves(store, random, options, steps, totals) {
  for (const name of [file, twin]) await store.call("vfile/define", { file: name, ...DECLARATION });
  const entriesOf = async (where) =>
    (await store.call("vfile/query", { file, where, limit })).map(({ rid, record }) => [rid, record]);
  let highestId = 0;
  for (let step = 0; step < steps; step++) {
    const path = random.pick(PATHS);
    const where = random.pick([{ path }, { path }, { path: { ne: path } }, { path, "at.line": { lt: 2 } }]);
    const [replaced, others] = [await entriesOf(where), await entriesOf({ $not: where })];
    const stored = replaced.map(([, record]) => record);
    const records = savedFrom(random, stored, () => recordFrom(random, path)).map(({ embedding, ...rest }) =>
      embedding && random.chance(0.8) ? { ...rest, embedding } : rest,
    );
    const answer = await store.call("vfile/replaceWhere", structuredClone({ file, where, records, ...options }));
    const entries = checkReplacement(replaced, highestId, { records, ...options }, answer);
    const expected = [...others, ...entries].sort(([left], [right]) => left - right);
    assert.equal(JSON.stringify(await entriesOf()), JSON.stringify(expected));
    highestId = Math.max(highestId, ...answer.rids);

    await store.call("vfile/deleteWhere", { file: twin, where });
    await store.call("vfile/append", { file: twin, records: entries.map(([, record]) => record) });
    const word = random.pick(WORDS);
    assert.deepEqual(await answersOf(store, file, word), await answersOf(store, twin, word));

    for (const count of ["added", "changed", "removed"]) totals[count] += answer[count];
    totals.kept += records.length - answer.added - answer.changed;
  }
}

async function checkRuns(options, runs, steps) {
  const totals = { added: 0, changed: 0, removed: 0, kept: 0 };
  await checkProperty(runs, fc.noShrink(fc.noBias(fc.nat())), (seed) =>
    withMemoryStore((store) => checkSaves(store, new SeededRandom(seed), options, steps, totals), ROOMY),
  );
  for (const [name, total] of Object.entries(totals)) expect(total, name).toBeGreaterThan(0);
}

const timeout = PROPERTY_TIMEOUT_MS;

for (const options of [{}, { key: "name" }, { key: ["name", "at.line"], merge: true }]) {
  const title = `replaceWhere with ${JSON.stringify(options)} leaves what deleteWhere and append do`;
  test(title, { timeout }, () => checkRuns(options, 1, 12));
  test(`${title}, many times`, { timeout, tags: ["slow"] }, () => checkRuns(options, 8, 50));
}
