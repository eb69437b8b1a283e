import fc from "fast-check";
import { expect, test } from "vitest";
import { JsonBytes } from "../../src/server/wire/json-bytes.ts";
import { MessageBudget } from "../../src/server/wire/message-budget.ts";
import { RecordList } from "../../src/server/wire/record-list.ts";
import { finishResult } from "../../src/server/wire/result.ts";
import { runTask } from "../../src/storage/task.ts";
import { checkProperty, listOf } from "../support/properties.ts";

const overMessageLimit = { name: "LimitExceeded", details: { limit: "message" } };

function spent(bytes) {
  const budget = new MessageBudget();
  budget.spend(bytes);
  return budget;
}

test("a list of records comes out as JSON.stringify writes it, and a caller in this process gets its values", () => {
  const record = fc.oneof(fc.jsonValue({ maxDepth: 1, stringUnit: "binary" }), fc.constant("€".repeat(15_000)));
  const step = fc.tuple(record, fc.maxSafeNat(), fc.constantFrom("record", "entry", "hit"));
  return checkProperty(30, listOf(step, 10), (steps) => {
    const budget = new MessageBudget();
    const list = new RecordList(budget);
    const expected = steps.map(([value, rid, form]) => {
      const json = value === null ? undefined : Buffer.from(JSON.stringify(value)).toString("latin1");
      const more = form === "hit" ? { score: 1.5, value: "é" } : undefined;
      if (form === "record") list.add(json);
      else list.addEntry(rid, json, more);
      return form === "record" ? value : { rid, record: value, ...more };
    });
    const [result, text] = [list.finish(), JSON.stringify(expected)];
    expect(result.toBuffer().toString()).toBe(text);
    expect([result.byteLength, budget.spentBytes]).toEqual(Array(2).fill(Buffer.byteLength(text)));
    expect(finishResult(result, budget, false)).toEqual(JSON.parse(text));
  });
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
