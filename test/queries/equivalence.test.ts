import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compare, fold, meets, paged, select, sortable } from "../model/meaning.ts";
import { withMemoryStore } from "../support/memory-store.ts";
import { checkProperty, listOf, PROPERTY_TIMEOUT_MS, someOf } from "../support/properties.ts";

const pick = fc.constantFrom;
const AWKWARD = [..."aAsSßẞſk\u212aiIİıσςΣﬁf𐐀𐐨éÉ\ufffd\0", "e\u0301"];
const word = fc.oneof(
  pick("ss", "ß", "SS", "fi", "ﬁ"),
  listOf(pick(...AWKWARD), 2).map((letters) => letters.join("")),
);
const fraction = pick(-1e30, -0.1, 0, 1e-60, 0.1, 0.1 + 1e-12, Math.fround(0.1), 2.5, 16_777_216, 16_777_217);
const small = pick(0, 1, 2, 3, 255);
const wide = pick(1 - 2 ** 53, -1, 0, 2, 2 ** 53 - 1);
const wideText = pick("2", "02", "-1", "9007199254740993", "-9223372036854775808");
const blob = pick("", "AA==", "aA==", "QQ==", "qQ==", "/w==");
const anyNumber = fc.oneof(
  fraction,
  small,
  wide,
  pick(-0.5, 0.5, 254.5, 255.5, 256, 2 ** 53, -(2 ** 63), 1e300, -1e300),
);
const anyScalar = fc.oneof(word, anyNumber, wideText, fc.boolean());

/** Each field's values, the operands that suit it, and the settings of the indexes that it may have. */
const FIELDS = {
  name: [
    word,
    word,
    { valueType: "string" },
    { valueType: "string", ignoreCase: true },
    { valueType: "string", ignoreAccents: true },
  ],
  small: [small, anyNumber, { valueType: "uint8" }, { valueType: "int32" }],
  "deep.ratio": [fraction, anyNumber, { valueType: "float32" }, { valueType: "float64" }],
  wide: [wide, anyNumber, { valueType: "int64" }],
  huge: [fc.oneof(wide, wideText), fc.oneof(anyNumber, wideText), { valueType: "int64" }],
  blob: [blob, blob, { valueType: "bytes" }],
  mixed: [fc.oneof(anyScalar, fc.constant({})), anyScalar, {}],
};
const NAMES = Object.keys(FIELDS);
const INDEXES = NAMES.flatMap((field) =>
  FIELDS[field]
    .slice(2)
    .map((settings, n) => ({ file: `${field}-${n}`, source: { file: "indexed", field }, ...settings })),
);

const mostly = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 6 }, { arbitrary: rare, weight: 1 });

/** One record with several values changes what an index can be used for, so half of the files have none. */
function records(hasArrays) {
  const memberOf = (field) => {
    const value = mostly(FIELDS[field][0], fc.constant(null));
    return mostly(value, listOf(value, hasArrays ? 3 : 1));
  };
  const flat = someOf(Object.fromEntries(NAMES.map((field) => [field, memberOf(field)])), 0.85);
  const nest = ({ "deep.ratio": ratio, ...rest }) => (ratio === undefined ? rest : { ...rest, deep: { ratio } });
  return listOf(flat.map(nest), 50);
}

function matchOf(operand) {
  const comparison = fc.tuple(pick("eq", "eq", "ne", "lt", "le", "gt", "ge"), operand);
  const substring = fc.tuple(pick("startsWith", "endsWith", "contains"), word);
  const condition = mostly(comparison, fc.oneof(substring, fc.tuple(pick("in"), listOf(operand, 3))));
  return fc
    .tuple(
      mostly(listOf(condition, 2, 1), fc.constant([])),
      someOf({ ignoreCase: fc.boolean(), ignoreAccents: pick(false, true) }, 0.35),
    )
    .map(([conditions, options]) => ({ ...Object.fromEntries(conditions), ...options }));
}

const fieldMatch = fc.oneof(
  ...["name", ...NAMES].map((field) => fc.record({ [field]: matchOf(mostly(FIELDS[field][1], anyScalar)) })),
);

function whereOf(depth) {
  if (depth === 0) return fieldMatch;
  const inner = whereOf(depth - 1);
  const part = fc.oneof(
    fieldMatch,
    fc.record({ $or: listOf(inner, 3) }),
    fc.record({ $not: inner }),
    fc.record({ $and: listOf(inner, 2) }),
  );
  return fc.oneof(
    fieldMatch,
    listOf(part, 2).map((parts) => Object.assign({}, ...parts)),
  );
}

const paging = someOf({ offset: fc.nat(8), limit: fc.nat(8), reverse: fc.boolean() });
const query = fc
  .tuple(whereOf(2), someOf({ orderBy: pick(...NAMES, "its own field") }, 0.6), paging)
  .map(([where, { orderBy }, page]) => {
    const field = orderBy === "its own field" ? Object.keys(where).find((key) => NAMES.includes(key)) : orderBy;
    return { where, ...(field && { orderBy: field }), ...page };
  });

test("a query answers as the model does, with any indexes or none", { timeout: PROPERTY_TIMEOUT_MS }, async () => {
  const indexesUsed = new Set();
  const plansUsed = new Set();
  const cases = fc.noBias(
    fc.tuple(
      fc.oneof(records(false), records(true)),
      fc.shuffledSubarray(INDEXES, { minLength: 5 }),
      listOf(query, 150),
    ),
  );
  await checkProperty(12, cases, ([contents, indexes, queries]) =>
    withMemoryStore(async (store) => {
      for (const file of ["plain", "indexed"]) await store.call("vfile/create", { file, encoding: "json" });
      // Some indexes follow the writes, and the others are built from the records.
      for (const index of indexes.slice(0, 4)) await store.call("index/create", index);
      for (const file of ["plain", "indexed"]) await store.call("vfile/append", { file, records: contents });
      for (const index of indexes.slice(4)) await store.call("index/create", index);

      const stored = contents.map((record, position) => [position + 1, JSON.parse(JSON.stringify(record))]);
      for (const asked of queries) {
        const found = select(stored, asked);
        for (const file of ["plain", "indexed"]) {
          assert.deepEqual(await store.call("vfile/query", { file, ...asked }), paged(found, asked));
          assert.equal(await store.call("vfile/count", { file, where: asked.where }), found.length);
        }
        const plan = await store.call("vfile/explain", { file: "indexed", ...asked });
        assert.ok(plan.candidates >= found.length);
        for (const index of plan.indexes) indexesUsed.add(index);
        plansUsed.add(`${plan.scan} in ${plan.order} order`);
      }
    }),
  );
  expect(indexesUsed.size).toBe(INDEXES.length);
  expect(plansUsed.size).toBe(5);
});

const scan = fc.tuple(matchOf(word), paging).map(([match, page]) => ({ match, ...page }));

test(
  "a scan of a string index answers as the model does, whichever of the two ignores case",
  { timeout: PROPERTY_TIMEOUT_MS },
  () =>
    checkProperty(
      12,
      fc.noBias(fc.tuple(fc.boolean(), listOf(word, 80), listOf(scan, 150))),
      ([ignoreCase, words, scans]) =>
        withMemoryStore(async (store) => {
          const file = "words";
          await store.call("index/create", { file, valueType: "string", ignoreCase });
          await store.call("index/insertMany", {
            file,
            entries: words.map((value, position) => [position + 1, value]),
          });
          const orderOf = ({ value }) => sortable(ignoreCase ? fold(value) : value);
          const pairs = words
            .map((value, position) => ({ lr: position + 1, value }))
            .sort((a, b) => compare(orderOf(a), orderOf(b)));
          for (const asked of scans) {
            const found = pairs.filter(({ value }) => meets(value, { ignoreCase, ...asked.match }));
            assert.deepEqual(await store.call("index/scan", { file, ...asked }), paged(found, asked));
            assert.equal(await store.call("index/count", { file, match: asked.match }), found.length);
          }
        }),
    ),
);
