import fc from "fast-check";
import { expect, test } from "vitest";
import { BlockReader } from "../../src/files/record-file/block-reader.ts";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { writeEntries } from "../../src/server/wire/entries.ts";
import { JsonBytes } from "../../src/server/wire/json-bytes.ts";
import { MessageBudget } from "../../src/server/wire/message-budget.ts";
import { finishResult } from "../../src/server/wire/result.ts";
import { runTask } from "../../src/storage/task.ts";
import { withMemoryStore } from "../support/memory-store.ts";
import { checkProperty, listOf } from "../support/properties.ts";

const overMessageLimit = { name: "LimitExceeded", details: { limit: "message" } };

function spent(bytes) {
  const budget = new MessageBudget();
  budget.spend(bytes);
  return budget;
}

test("entries come out as JSON.stringify writes them, and a caller in this process gets their values", () => {
  const long = fc.constantFrom(15_000, 70_000, 200_000).map((length) => "€".repeat(length));
  const record = fc.oneof(fc.jsonValue({ maxDepth: 1, stringUnit: "binary" }), long).filter((value) => value !== null);
  return checkProperty(15, listOf(fc.tuple(record, fc.boolean()), 10), (steps) =>
    withMemoryStore(async (store) => {
      await store.call("vfile/create", { file: "records", encoding: "json" });
      const rids = await store.call("vfile/append", { file: "records", records: steps.map(([value]) => value) });
      const more = steps.map(([, isHit]) => isHit && { score: 1.5, value: "é" });
      const hits = rids.map((rid, at) => (more[at] ? { rid, ...more[at] } : rid));
      const reader = new BlockReader(new RecordFile(store.host.store.files.get("records")));
      const budget = new MessageBudget();
      const result = await runTask(writeEntries(reader, hits, {}, budget));
      const text = JSON.stringify(rids.map((rid, at) => ({ rid, record: steps[at][0], ...more[at] })));
      expect(result.toBuffer().toString() === text).toBe(true);
      expect([result.byteLength, budget.spentBytes]).toEqual(Array(2).fill(Buffer.byteLength(text)));
      expect(finishResult(result, budget, false)).toEqual(JSON.parse(text));
    }),
  );
});

test.each([
  ["ids", Array(400_000).fill(123_456)],
  ["one text", "\n".repeat(1_500_000)],
  ["columns", { lrs: Array(200_000).fill(1), values: Array(200_000).fill("some name") }],
])("a large result of %s is written a little between pauses", (_, result) => {
  const budget = spent(1_500_000);
  const sizes = [0];
  budget.check = (bytes) => sizes.push(bytes);
  const task = finishResult(result, budget, true);
  for (let before = 0; !task.next().done; before = sizes.at(-1)) expect(sizes.at(-1) - before).toBeLessThan(300_000);
  expect(sizes.at(-1)).toBe(JSON.stringify(result).length);
  expect(sizes.at(-1) - sizes.at(-2)).toBeLessThan(300_000);
});

test("a result is given up soon after it passes the message limit, or the room in a batch array", async () => {
  const endless = Array(1_000_000).fill("€".repeat(1_000_000));
  await expect(runTask(finishResult(endless, spent(1_000_000), true))).rejects.toMatchObject(overMessageLimit);
  expect(await runTask(finishResult(["€"], new MessageBudget(7), true))).toBeInstanceOf(JsonBytes);
  await expect(runTask(finishResult(["€"], new MessageBudget(6), true))).rejects.toMatchObject(overMessageLimit);
});
