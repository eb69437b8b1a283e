/** @module-tag slow */

// The planner picks one scan, and on a small file seldom an intricate one. So each that it could pick is run here.

import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test } from "vitest";
import { pageOf } from "../../src/files/pairs/ranges.ts";
import { Matches } from "../../src/files/query/matches.ts";
import { Order } from "../../src/files/query/order.ts";
import { runAtOnce } from "../../src/storage/task.ts";
import { ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { checkProperty, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { Model } from "./joined-meaning.ts";
import { JoinedQuestions } from "./joined-questions.ts";
import { INDEXES } from "./random-questions.ts";

const file = "indexed";
const RECORD_COUNT = 140;
const ID_INDEXES = [{ field: "$rid" }, { fields: ["kind", "$rid"] }, { fields: ["$rid", "line"] }].map((source, n) => ({
  file: `with-id-${n}`,
  source: { file, ...source },
}));

function checkEveryScan(files, asked, expected, kinds) {
  const matches = runAtOnce(Matches.inFile(files, file, asked.where));
  const order = new Order(asked.orderBy, asked.reverse);
  const ordering = { order, after: asked.after && runAtOnce(order.keyOfEntry(asked.after)) };
  for (const scan of matches.planner.scans(ordering)) {
    const sorted = scan.sortedBy === 0 ? "unsorted" : scan.sortedBy < order.items.length ? "partly sorted" : "sorted";
    const kind = `${scan.indexes.length > 0 ? "index" : "records"}, ${scan.isExact ? "exact" : "tested"}, ${sorted}`;
    const ids = runAtOnce(
      matches.page(ordering, pageOf(asked), { scan, budget: Number.POSITIVE_INFINITY, fallback: scan }),
    );
    assert.deepEqual(ids, expected, `${kind}: ${JSON.stringify(asked)}`);
    if (ids.length > 0) kinds.add(kind);
  }
}

test("every scan, and every query, count and group, answers as the model does", {
  timeout: PROPERTY_TIMEOUT_MS,
}, async () => {
  const kinds = new Set();
  let round = 0;
  await checkProperty(3, fc.noShrink(fc.noBias(fc.nat())), (seed) =>
    withMemoryStore(async (store) => {
      const random = new SeededRandom(seed);
      // One record with several values changes what an index can be used for, so every other file has none.
      const questions = new JoinedQuestions(random, round++ % 2 === 0 ? 0 : 0.05);
      const all = random.list(RECORD_COUNT, () => questions.record()).map((record, n) => [n + 1, record]);
      const stored = all.filter(([rid]) => rid % 17 !== 0);
      const model = new Model(stored);
      await store.call("vfile/create", { file, encoding: "json" });
      await store.call("vfile/append", { file, records: all.map(([, record]) => record) });
      await store.call("vfile/deleteWhere", { file, where: { $rid: { in: all.map(([rid]) => 17 * rid) } } });

      const cases = random.list(90, () => [questions.query(stored), questions.grouping()]);
      const answers = cases.map(([asked, grouping]) => [
        model.query(asked),
        model.matching(asked.where).length,
        model.groups(grouping),
      ]);
      for (const indexes of [[], [...INDEXES, ...ID_INDEXES].filter(() => round <= 2 || random.chance(0.4))]) {
        for (const index of indexes) await store.call("index/create", index);
        for (const [n, [asked, grouping]] of cases.entries()) {
          const [entries, count, groups] = answers[n];
          checkEveryScan(
            store.host.store.files,
            asked,
            entries.map(({ rid }) => rid),
            kinds,
          );
          assert.deepEqual(await store.call("vfile/query", { file, ...asked }), entries, JSON.stringify(asked));
          assert.equal(await store.call("vfile/count", { file, where: asked.where }), count, JSON.stringify(asked));
          assert.deepEqual(await store.call("vfile/group", { file, ...grouping }), groups, JSON.stringify(grouping));
        }
      }
    }, ROOMY),
  );
  // Both sources, exact or tested, in each degree of order; but the records themselves are never partly sorted.
  expect(kinds.size).toBe(10);
});
