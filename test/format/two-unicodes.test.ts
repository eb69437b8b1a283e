import { expect, test } from "vitest";
import { assertSound } from "../support/memory-store.ts";
import { openFixture } from "./fixtures.ts";
import { CAPITAL, DECLARATION, SMALL } from "./two-unicodes-contents.ts";

const file = "notes";
const idsOf = (entries) => entries.map(({ rid, lr }) => rid ?? lr);

test.each([
  ["as it is", false],
  ["once upgraded", true],
])("a store that two versions of Unicode have written gives right answers %s", async (_, isUpgraded) => {
  const client = await openFixture(3, "two-unicodes");
  const { indexes, textIndex } = await client.call("vfile/define", DECLARATION);
  if (isUpgraded) await client.call("key/create", { file: "new", recsPerKey: "one" });
  expect(client.host.store.files.format).toBe(isUpgraded ? 4 : 3);

  const where = { name: { eq: CAPITAL, ignoreCase: true } };
  expect(idsOf(await client.call("vfile/query", { file, where }))).toEqual([1, 2]);
  expect(idsOf(await client.call("vfile/query", { file, orderBy: { field: "name", ignoreCase: true } }))).toEqual([
    1, 2,
  ]);
  for (const query of ["☐", "☐ buy", "milk"]) {
    expect(idsOf(await client.call("text/search", { file: textIndex, query })), query).toEqual([1]);
  }
  for (const index of [indexes[0], "names"]) {
    expect(await client.call("index/scan", { file: index, match: { startsWith: SMALL } })).toEqual([
      { lr: 1, value: CAPITAL },
      { lr: 2, value: SMALL },
    ]);
    const cursor = await client.call("cursor/open", { file: index });
    expect(await client.call("cursor/seek", { cursor, value: CAPITAL })).toEqual({ lr: 1, value: CAPITAL });
    expect(await client.call("index/fuzzy", { file: index, query: SMALL })).toHaveLength(2);
  }
  await assertSound(client);
});

test("its unique indexes keep the values that now count as one, and take no third", async () => {
  const client = await openFixture(3, "two-unicodes");
  await client.call("vfile/attach", { file });
  const refusal = { name: "ExpectationFailed" };
  await expect(client.call("vfile/append", { file, records: [{ name: "\u0264X" }] })).rejects.toMatchObject(refusal);
  await expect(client.call("index/insert", { file: "names", lr: 9, value: "\u0264X" })).rejects.toMatchObject(refusal);
  expect(await client.call("vfile/updateWhere", { file, where: { name: CAPITAL }, set: { name: "other" } })).toBe(1);
  expect(await client.call("index/delete", { file: "names", lr: 1, value: CAPITAL })).toBe(1);
  expect(idsOf(await client.call("index/scan", { file: "names" }))).toEqual([3, 2]);
  await assertSound(client);
});
