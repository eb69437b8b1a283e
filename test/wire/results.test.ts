import fc from "fast-check";
import { expect, test } from "vitest";
import { JsonBytes } from "../../src/server/wire/json-bytes.ts";
import { MessageBudget } from "../../src/server/wire/message-budget.ts";
import { oneRecord, RecordList } from "../../src/server/wire/record-list.ts";
import { finishResult } from "../../src/server/wire/result.ts";
import { runTask } from "../../src/storage/task.ts";
import { checkProperty, listOf } from "../support/properties.ts";

const overMessageLimit = { name: "LimitExceeded", details: { limit: "message" } };

function spanOf(json) {
  const bytes = Buffer.from(`<${json}>`);
  return { bytes, start: 1, end: bytes.length - 1 };
}

function spent(bytes) {
  const budget = new MessageBudget();
  budget.spend(bytes);
  return budget;
}

test("lists that are built in turns come out as JSON.stringify writes them, though their spans are overwritten", () => {
  const record = fc.oneof(
    fc.jsonValue({ maxDepth: 1, stringUnit: "binary" }),
    fc.constantFrom(20_000, 50_000).map((length) => "€".repeat(length)),
  );
  const id = fc.oneof(fc.maxSafeNat(), fc.constantFrom(9, 10, 10 ** 15, Number.MAX_SAFE_INTEGER));
  const step = fc.tuple(fc.nat(1), record, fc.boolean(), fc.constantFrom("record", "entry", "scored entry"), id);
  return checkProperty(30, listOf(step, 20), (steps) => {
    const lists = [0, 1].map(() => ({ built: new RecordList(new MessageBudget()), expected: [] }));
    for (const [which, value, isStored, form, rid] of steps) {
      const { built, expected } = lists[which];
      const json = value === null ? undefined : isStored ? spanOf(JSON.stringify(value)) : JSON.stringify(value);
      const more = form === "scored entry" ? { score: 1.5 } : undefined;
      if (form === "record") built.add(json);
      else built.addEntry(rid, json, more);
      expected.push(form === "record" ? value : { rid, record: value, ...more });
      json?.bytes?.fill(0);
    }
    for (const { built, expected } of lists) {
      expect(
        built
          .finish()
          .toBuffer()
          .equals(Buffer.from(JSON.stringify(expected))),
      ).toBe(true);
    }
  });
});

test("a caller in this process gets values, and Corrupt for a record that is not JSON", () => {
  const fetch = (json) => finishResult(oneRecord(spanOf(json), spent(0)), spent(0), false);
  expect(fetch('{"a":["é"]}')).toEqual({ a: ["é"] });
  expect(() => fetch('{"a":')).toThrow(expect.objectContaining({ name: "Corrupt" }));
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
