import { afterAll, beforeAll, expect, test } from "vitest";
import { paged, select } from "../model/meaning.ts";
import { startDaemon } from "../support/daemon.ts";
import { assertSound, openInMemory, ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { load, measured } from "./sectors-read.ts";

const file = "symbols";
const SIZE = 10_000;

const symbolAt = (n) => ({
  name: `Name${(n * 7919) % SIZE}`,
  // Skewed, so that the best index depends on the operand.
  kind: n % 2500 === 0 ? "rare" : "common",
  uri: n < 9000 ? "huge" : `file${n % 100}`,
  line: n % 1000,
  tags: [`t${n % 7}`, `u${n % 11}`],
  stamp: `90071992547${String(n).padStart(6, "0")}`,
  digest: Buffer.from(String(n)).toString("base64"),
  plain: n % 10,
  team: n % 3,
});
const SYMBOLS = Array.from({ length: SIZE }, (_, n) => [n + 1, symbolAt(n)]);

const INDEXES = {
  name: "string",
  kind: "string",
  uri: "string",
  line: "int16",
  tags: "string",
  stamp: "int64",
  digest: "bytes",
};

const WIDE_BRANCHES = Array.from({ length: 50 }, (_, n) => ({ line: { gt: n } }));

let store;

beforeAll(async () => {
  store = await openInMemory(ROOMY);
  await store.call("vfile/create", { file, encoding: "json" });
  await load(store, "vfile/append", file, "records", SIZE, symbolAt);
  for (const [field, valueType] of Object.entries(INDEXES)) {
    await store.call("index/create", { file: field, valueType, source: { file, field } });
  }
  await store.call("index/create", { file: "compound", source: { file, fields: ["team", "line"] } });
  await store.call("index/create", {
    file: "folded",
    valueType: "string",
    ignoreCase: true,
    source: { file, field: "name" },
  });
});

afterAll(async () => {
  await assertSound(store);
  await store.closeStore();
});

// Fetching one record reads two or three sectors, unless its block is open.
test.for([
  ["the narrower of two indexes", { where: { kind: { eq: "rare" }, uri: { eq: "huge" } } }, ["kind"], "id", 40],
  ["the other, for other operands", { where: { kind: { eq: "common" }, uri: { eq: "file7" } } }, ["uri"], "id", 60],
  [
    "an index for each branch",
    { where: { $or: [{ kind: { eq: "rare" } }, { line: { eq: 5 } }] } },
    ["kind", "line"],
    "id",
    60,
  ],
  [
    "the order, for branches that each name a value of one field",
    {
      where: { $or: [{ kind: { eq: "rare" } }, { kind: { in: ["common"] } }] },
      orderBy: "kind",
      offset: 9000,
      limit: 2,
    },
    ["kind"],
    "index",
    20,
  ],
  ["integers, for fractional bounds", { where: { line: { gt: 4.5, lt: 5.5 } } }, ["line"], "id", 40],
  ["no index, for branches that each take most records", { where: { $or: WIDE_BRANCHES }, limit: 2 }, [], "id", 300],
  ["a wide int64", { where: { stamp: { eq: symbolAt(5).stamp } } }, ["stamp"], "id", 20],
  ["bytes", { where: { digest: { eq: symbolAt(5).digest } } }, ["digest"], "id", 20],
  ["ids, to stop early", { where: { plain: { eq: 3 } }, limit: 2 }, [], "id", 40],
  ["ids, to jump to an offset", { offset: 9000, limit: 2 }, [], "id", 10],
  ["one value, to jump to an offset", { where: { tags: { eq: "t3" } }, offset: 1000, limit: 2 }, ["tags"], "id", 20],
  [
    "the order, to jump to an offset",
    { orderBy: "name", offset: 9000, limit: 5, reverse: true },
    ["name"],
    "index",
    20,
  ],
  [
    "the order, within a range",
    { where: { line: { ge: 100 } }, orderBy: "line", offset: 5000, limit: 5 },
    ["line"],
    "index",
    30,
  ],
  [
    "the order, when matches are common",
    { where: { kind: { eq: "common" } }, orderBy: "name", limit: 5 },
    ["name"],
    "index",
    40,
  ],
  [
    "a sort, when matches are rare",
    { where: { kind: { eq: "rare" } }, orderBy: "name", limit: 5 },
    ["kind"],
    "sort",
    40,
  ],
  [
    "a folded index over the ordering one",
    { where: { name: { eq: "NAME5", ignoreCase: true } }, orderBy: "name" },
    ["folded"],
    "sort",
    20,
  ],
  [
    "an index's spellings, where few of its groups would match",
    { where: { name: { contains: "999" } }, orderBy: [{ field: "name", descending: true }], limit: 10 },
    ["folded"],
    "sort",
    100,
  ],
  [
    "a sort, for a far offset against the ids",
    { orderBy: [{ field: "name", descending: true }], offset: 9000, limit: 2 },
    ["folded"],
    "sort",
    500,
  ],
  [
    "the order, to go on after an entry",
    { orderBy: "name", after: { rid: 1, record: { name: "Name9" } }, limit: 2 },
    ["name"],
    "index",
    80,
  ],
  [
    "a compound index, for its order",
    { where: { team: { eq: 1 } }, orderBy: "line", offset: 3000, limit: 3 },
    ["compound"],
    "index",
    25,
  ],
  ["a compound index, for its range", { where: { team: { eq: 1 }, line: { lt: 2 } } }, ["compound"], "id", 40],
  ["a sort of everything, as a last resort", { orderBy: "plain", offset: 999, limit: 3 }, [], "sort", 500],
])("the planner uses %s", async ([, query, indexes, order, mostSectors]) => {
  expect(await store.call("vfile/explain", { file, ...query })).toMatchObject({ indexes, order });
  const { answer, sectors } = await measured(store, "vfile/query", { file, ...query });
  expect(answer).toEqual(paged(select(SYMBOLS, query), query));
  expect(answer).not.toEqual([]);
  expect(sectors).toBeLessThanOrEqual(mostSectors);
});

test.for([
  [{}, 0],
  [{ line: { ge: 10, ne: 500 } }, 10],
  [{ name: { startsWith: "name1", ignoreCase: true } }, 10],
  [{ tags: { eq: "u3" } }, 10],
  [{ $or: [{ tags: { startsWith: "u1" } }, { line: { lt: 300 } }] }, 40],
])("counting %j fetches no record", async ([where, mostSectors]) => {
  const { answer, sectors } = await measured(store, "vfile/count", { file, where });
  expect(answer).toBe(select(SYMBOLS, { where }).length);
  expect(sectors).toBeLessThanOrEqual(mostSectors);
});

test("reading in order is given up when the matches all lie at the far end", async () => {
  const query = { where: { uri: { startsWith: "file" } }, limit: 1 };
  expect(await store.call("vfile/explain", { file, ...query })).toMatchObject({ scan: "records" });
  const { answer, sectors } = await measured(store, "vfile/query", { file, ...query });
  expect(answer.map(({ rid }) => rid)).toEqual([9001]);
  expect(sectors).toBeLessThanOrEqual(30);
});

test("short records that make many long pairs are indexed and deleted within a small heap", {
  tags: ["slow"],
}, async () => {
  const daemon = await startDaemon(undefined, {
    nodeArgs: ["--max-old-space-size=64"],
    args: ["--durability", "relaxed"],
  });
  await daemon.call("vfile/create", { file, encoding: "json" });
  await daemon.call("index/create", { file: "both", source: { file, fields: ["text", "tags"] } });
  const tags = Array.from({ length: 100 }, (_, n) => n);
  const records = Array.from({ length: 24 }, (_, n) => ({ text: `${n} `.padEnd(30_000, "x"), tags }));
  await daemon.call("vfile/append", { file, records });
  expect(await daemon.call("index/count", { file: "both" })).toBe(2400);
  expect(await daemon.call("vfile/deleteWhere", { file, where: { tags: { eq: 5 } } })).toBe(24);
});

test("a sort over huge keys keeps only its page, and is refused when even that would exhaust the heap", {
  tags: ["slow"],
}, async () => {
  const daemon = await startDaemon(undefined, {
    nodeArgs: ["--max-old-space-size=64"],
    args: ["--durability", "relaxed"],
  });
  await daemon.call("vfile/create", { file, encoding: "json" });
  const recordAt = (n) => ({ text: `${1000 - n}`.padEnd(1_000_000, "x") });
  for (let n = 1; n <= 80; n++) await daemon.call("vfile/append", { file, records: [recordAt(n)] });

  const page = await daemon.call("vfile/query", { file, orderBy: "text", limit: 2 });
  expect(page.map((entry) => entry.rid)).toEqual([80, 79]);
  await expect(daemon.call("vfile/query", { file, orderBy: "text", offset: 79, limit: 1 })).rejects.toMatchObject({
    data: { name: "LimitExceeded", limit: "heap" },
  });
  await assertSound(daemon);
});

test("a scan that reads a leaf in steps gives every record that lacks the field", () =>
  withMemoryStore(async (store) => {
    const file = "lines";
    const records = Array.from({ length: 20_000 }, (_, n) => (n < 20 ? { n } : { n, line: n }));
    await store.call("vfile/create", { file, encoding: "json" });
    await store.call("vfile/append", { file, records });
    await store.call("index/create", { file: "by-line", source: { file, field: "line" } });
    const asked = { file, orderBy: ["line", "n"], limit: 21 };
    expect(await store.call("vfile/explain", asked)).toMatchObject({ order: "index" });
    const found = await store.call("vfile/query", asked);
    expect(found.map(({ record }) => record.n)).toEqual(Array.from({ length: 21 }, (_, n) => n));
  }));
