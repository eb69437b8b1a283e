/** @module-tag slow */

// A store can arrive with a cloned repository, with right checksums over any bytes at all.

import { expect, test } from "vitest";
import { Cell } from "../../src/btree/cell.ts";
import { idEnd } from "../../src/files/values/ids.ts";
import { runTask } from "../../src/storage/task.ts";
import { openInMemory, ROOMY } from "../support/memory-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { AWKWARD } from "./records.ts";

const file = "records";
const ROUNDS = 250 * Number(process.env.PROPERTY_SCALE ?? 1);
const RECORDS = [
  ...Array.from({ length: 40 }, (_, n) => ({
    n: n - 5,
    kind: ["é", "b", null][n % 3],
    at: n % 4 ? { line: n, tags: [n, { $bytes: "AAEC" }] } : "nowhere",
    body: n % 9 ? undefined : "x".repeat(600),
  })),
  ...Array(9).fill(AWKWARD[0]),
  { n: 1, list: Array(18_000).fill(100) },
].map((record) => JSON.parse(JSON.stringify(record)));

const READS = [
  ["vfile/query", { file }],
  ["vfile/query", { file, where: { "at.tags": { gt: 3 } }, orderBy: "kind", select: ["at.line", "body"] }],
  ["vfile/group", { file, by: "kind", where: { body: { contains: "x" } } }],
  ["vfile/count", { file, where: { n: { lt: 9 }, at: {} } }],
  ["vfile/count", { file, where: { kind: "b" } }],
  ["vfile/count", { file, where: { n: 3 } }],
  ["vfile/restore", { file, rid: 2, record: { ...RECORDS[1], n: 1000 } }],
  ["vfile/delete", { file, rid: 4 }],
];

/** Changes a few bytes behind the key of one cell, but not a block's weight, which the tree has checked against its counts. */
function injure(version, random) {
  const tree = random.below(4) === 0 ? 1 + random.below(2) : 0;
  const { bytes, start, end } = version.trees[tree].at(random.below(version.trees[tree].count));
  const cell = new Cell().append(bytes, start, end);
  const keyLength = tree === 0 ? idEnd(cell.bytes, 0) : idEnd(cell.bytes, idEnd(cell.bytes, 0));
  for (let count = 1 + random.below(3); count > 0; count--) {
    const at = keyLength + random.below(cell.length - keyLength - 1);
    cell.bytes[at] = random.below(2) ? random.below(256) : cell.bytes[at] ^ (1 << random.below(8));
  }
  version.replace(tree, cell, keyLength);
}

test("a block with any bytes changed gives answers that are JSON, or Corrupt", async () => {
  const client = await openInMemory(ROOMY);
  await client.call("vfile/create", { file, encoding: "json" });
  await client.call("vfile/append", { file, records: RECORDS });
  await client.call("vfile/delete", { file, rid: 7 });
  const random = new SeededRandom(Number(process.env.PROPERTY_SEED ?? 1));
  const outcomes = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    await client.call("transaction/begin");
    await runTask(client.session.session.transaction.attempt((transaction) => injure(transaction.edit(file), random)));
    for (const [method, params] of READS) {
      outcomes.add(
        await client.call(method, params).then(
          () => "answer",
          (error) => (error.name === "Corrupt" ? error.name : `${method}: ${error.stack}`),
        ),
      );
    }
    await client.call("transaction/rollback");
  }
  expect([...outcomes].sort()).toEqual(["Corrupt", "answer"]);
});
