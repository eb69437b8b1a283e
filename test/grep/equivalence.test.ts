// An index never changes an answer, and neither does the engine that a pattern is given to.

import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BacktrackingEngine, LinearEngine } from "../../src/files/patterns/engines.ts";
import { LoosePattern } from "../../src/files/patterns/loosen.ts";
import { parseRegex } from "../../src/files/patterns/syntax.ts";
import { foldCase } from "../../src/files/unicode/case.ts";
import { ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { checkProperty, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { linesOf, matchesIn, plainGrep, regexOf } from "./plain-grep.ts";
import { RandomTexts } from "./random-texts.ts";

const FILES = ["plain", "indexed"];
const ALL = 1_000_000;
const seeds = fc.noShrink(fc.noBias(fc.nat()));

/** Many small commits, so that segments are merged, and some of their records are dead. */
async function fill(store, random, texts) {
  await store.call("vfile/define", { file: "plain", key: "key" });
  await store.call("vfile/define", { file: "indexed", key: "key", indexes: ["group"], trigrams: ["text"] });
  for (let commit = 0; commit < 20; commit++) {
    const keys = new Set(random.list(random.between(1, 6), () => random.below(40)));
    const records = [...keys].map((key) => ({ key, group: random.below(3), text: texts.value() }));
    const where = { key: random.below(40) };
    for (const file of FILES) {
      await store.call("vfile/put", { file, records });
      await store.call("vfile/deleteWhere", { file, where });
    }
  }
  return (await store.call("vfile/query", { file: "plain" })).map(({ rid, record }) => [rid, record]);
}

async function inPages(store, question, limit) {
  const lines = [];
  for (let page = []; lines.length === 0 || page.length === limit; lines.push(...page)) {
    page = await store.call("vfile/grep", { ...question, limit, ...(lines.length > 0 && { after: lines.at(-1) }) });
    if (page.length === 0) break;
  }
  return lines;
}

test("grep gives the lines that a plain search does, in any pages", { timeout: PROPERTY_TIMEOUT_MS }, async () => {
  let answered = 0;
  await checkProperty(3, seeds, (seed) =>
    withMemoryStore(async (store) => {
      const random = new SeededRandom(seed);
      const texts = new RandomTexts(random);
      const records = await fill(store, random, texts);
      for (const question of random.list(100, () => texts.question())) {
        const [isFiltered, isOrdered] = [random.chance(0.2), random.chance(0.2)];
        const chosen = records.filter(([, { group }]) => !isFiltered || group !== 1);
        if (isOrdered) chosen.sort(([, left], [, right]) => right.group - left.group);
        const expected = plainGrep(chosen, question);
        const asked = {
          ...question,
          field: "text",
          ...(isFiltered && { where: { group: { in: [0, 2] } } }),
          ...(isOrdered && { orderBy: { field: "group", descending: true } }),
        };
        for (const file of FILES) {
          const limit = random.pick([ALL, Math.ceil((expected.length + 1) / random.between(2, 5))]);
          assert.deepEqual(await inPages(store, { file, ...asked }, limit), expected, JSON.stringify({ file, asked }));
        }
        if (expected.length > 0) answered++;
      }
    }, ROOMY),
  );
  expect(answered).toBeGreaterThan(100);
});

test("a where gives the same records with a trigram index", { timeout: PROPERTY_TIMEOUT_MS }, async () => {
  let narrowed = 0;
  await checkProperty(3, seeds, (seed) =>
    withMemoryStore(async (store) => {
      const random = new SeededRandom(seed);
      const texts = new RandomTexts(random);
      const records = await fill(store, random, texts);
      const idsOf = async (file, where) =>
        (await store.call("vfile/query", { file, where, select: [] })).map(({ rid }) => rid);
      for (const text of random.list(100, () => texts.match())) {
        const other = { text: texts.match() };
        const where = random.pick([
          { text },
          { text, group: 1 },
          { $or: [{ text }, other, { key: 3 }] },
          { text, $not: other },
        ]);
        const expected = await idsOf("plain", where);
        assert.deepEqual(await idsOf("indexed", where), expected, JSON.stringify(where));
        const { indexes } = await store.call("vfile/explain", { file: "indexed", where });
        if (expected.length > 0 && indexes.includes("indexed-trigrams-text")) narrowed++;
        if (text.regex === undefined) continue;
        const regex = regexOf({ pattern: text.regex, regex: true, ignoreCase: text.ignoreCase });
        const hasMatch = (value) => linesOf(value).some((line) => matchesIn(line, regex).length > 0);
        const meant = records.filter(([, record]) => [record.text].flat().some(hasMatch)).map(([rid]) => rid);
        assert.deepEqual(await idsOf("indexed", { text }), meant, JSON.stringify(text));
      }
    }, ROOMY),
  );
  expect(narrowed).toBeGreaterThan(30);
});

test("RE2 finds what V8 finds", { timeout: PROPERTY_TIMEOUT_MS }, () =>
  checkProperty(300, seeds, async (seed) => {
    const random = new SeededRandom(seed);
    const texts = new RandomTexts(random);
    const pattern = texts.regex(false);
    const options = { ignoreCase: random.chance(0.4), wholeWord: random.chance(0.2) };
    const { source, tree } = parseRegex(pattern);
    const linear = LinearEngine.of(new LoosePattern(tree), options);
    for (const line of random.list(30, () => texts.line())) {
      const expected = new BacktrackingEngine(source, options).find(line, 0);
      assert.deepEqual(linear.find(line, 0), expected, JSON.stringify({ pattern, options, line }));
    }
  }),
);

test("characters that this runtime's patterns take for one another have the same trigrams", () => {
  const cased = [];
  for (let codePoint = 0; codePoint < 0x20000; codePoint++) {
    const character = String.fromCodePoint(codePoint);
    if (character.toLowerCase() !== character.toUpperCase()) cased.push(character);
  }
  const all = cased.join("");
  const apart = cased.filter((each) =>
    all.match(new RegExp(each, "giu")).some((other) => foldCase(other) !== foldCase(each)),
  );
  expect(cased.length).toBeGreaterThan(2000);
  expect(apart).toEqual([]);
});
