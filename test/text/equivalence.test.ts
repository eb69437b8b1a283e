/** @module-tag slow */

import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "vitest";
import { checkReplacement, savedFrom } from "../model/replacement.ts";
import { withMemoryStore } from "../support/memory-store.ts";
import { checkProperty, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { PlainScan } from "./plain-scan.ts";
import { createIndex, notes, treeShapes, words } from "./support.ts";

const COMMON = `a ab abc b Café cafe\u0301 straße STRASSE 7 λόγος 𐐀 ｚ 東 東京 京都 東京都 か が か\u3099 𠮷 학교
  aB aBCd bCd abCd c++ C# .ab .AB @b`.split(/\s+/);
const FIELDS = ["text", "title", "tags"];

function wordFrom(random) {
  return random.chance(0.6) ? random.pick(COMMON) : `w${random.below(random.pick([5, 50, 5000]))}`;
}

function textFrom(random, most) {
  return random
    .list(random.below(most), () => wordFrom(random) + random.pick([" ", " ", ", ", "\n😀", "", "_", "-"]))
    .join("");
}

function recordFrom(random) {
  const tags = random.list(random.below(3), () => (random.chance(0.8) ? textFrom(random, 3) : 7));
  const title = random.pick([textFrom(random, 4), null, { a: "b" }]);
  return { group: random.below(3), title, tags, text: textFrom(random, random.chance(0.02) ? 600 : 20) };
}

function questionFrom(random) {
  const part = () => {
    const phrase = random.list(random.between(1, 3), () => wordFrom(random));
    return random.chance(0.25)
      ? `"${phrase.join(random.pick([" ", "", "-", "_"]))}"`
      : random.chance(0.05)
        ? "😀"
        : phrase[0];
  };
  const query = random.list(random.between(1, 3), part).join(" ");
  return { query, mode: random.pick(["all", "any"]), prefix: random.chance(0.3) && !query.endsWith("😀") };
}

async function replace(connection, scan, random) {
  const group = random.below(3);
  const replaced = [...scan.rows]
    .map(([rid, { record }]) => [rid, record])
    .filter(([, record]) => record.group === group);
  const options = random.pick([{}, {}, { key: "group" }, { key: "group", merge: true }]);
  const records = savedFrom(
    random,
    replaced.map(([, record]) => record),
    () => recordFrom(random),
  ).map(({ text, ...rest }) =>
    text === undefined || (options.merge && random.chance(0.5)) ? rest : { ...rest, text },
  );
  const params = { ...notes, where: { group }, records, ...options };
  const answer = await connection.call("vfile/replaceWhere", params);
  const entries = checkReplacement(replaced, Math.max(0, ...scan.rows.keys()), params, answer);
  for (const [rid] of replaced) scan.rows.delete(rid);
  for (const [rid, record] of entries) scan.set(rid, record);
}

async function change(connection, scan, random) {
  const rids = [...scan.rows.keys()];
  const record = recordFrom(random);
  const action = rids.length === 0 ? 0 : random.below(23);
  if (action >= 20) {
    await replace(connection, scan, random);
  } else if (action < 6) {
    const records = random.list(random.pick([1, 1, 4, 12]), () => recordFrom(random));
    for (const [n, rid] of (await connection.call("vfile/append", { ...notes, records })).entries()) {
      scan.set(rid, records[n]);
    }
  } else if (action < 9) {
    const rid = 1 + random.below(random.pick([100, 2 ** 52]));
    if (await connection.call("vfile/insert", { ...notes, rid, record })) scan.set(rid, record);
  } else if (action < 16) {
    const rid = random.pick(rids);
    await connection.call("vfile/restore", { ...notes, rid, record });
    scan.set(rid, record);
  } else if (action < 19 || random.chance(0.7)) {
    const rid = random.pick(rids);
    await connection.call("vfile/delete", { ...notes, rid });
    scan.rows.delete(rid);
  } else {
    await connection.call("vfile/deleteWhere", { ...notes, where: { group: { eq: record.group } } });
    for (const [rid, row] of scan.rows) if (row.record.group === record.group) scan.rows.delete(rid);
  }
}

async function ask(connection, scan, random, snapshot) {
  const question = { ...words, ...questionFrom(random), ...snapshot };
  const isFiltered = random.chance(0.3);
  if (isFiltered) question.where = { group: { ne: 0 } };
  if (random.chance(0.2)) question.fields = [random.pick(scan.settings.fields)];
  const expected = scan.search(question, ({ group }) => !isFiltered || group !== 0);
  const label = JSON.stringify(question);
  const hits = await connection.call("text/search", { ...question, limit: 1e6, select: [] });
  assert.deepEqual(hits.map(({ rid }) => rid).sort(), [...expected.keys()].sort(), label);
  for (const { rid, score } of hits) assert.ok(Math.abs(score - expected.get(rid)) <= 1e-9 * score, label);
  assert.deepEqual(
    hits,
    hits.toSorted((left, right) => right.score - left.score || left.rid - right.rid),
    label,
  );
  assert.equal(await connection.call("text/count", question), expected.size, label);

  const page = { offset: random.below(4), limit: random.below(6) };
  const paged = await connection.call("text/search", { ...question, ...page, snippet: true });
  assert.deepEqual(
    paged.map(({ rid, record }) => [rid, record]),
    hits.slice(page.offset, page.offset + page.limit).map(({ rid }) => [rid, scan.rows.get(rid).record]),
    label,
  );
  for (const { record, snippet } of paged) {
    assert.ok(
      [record[snippet.field]].flat().some((text) => String(text).includes(snippet.text)),
      label,
    );
    assert.ok(snippet.ranges.length > 0 && snippet.text.isWellFormed(), label);
  }
  return hits.length;
}

test.each(["words", "code"])(
  "a text index of %s finds and scores as a plain scan does, through edits, merges, rollbacks and snapshots",
  (tokenizer) =>
    checkProperty(2, fc.noShrink(fc.nat()), (seed) =>
      withMemoryStore(async (connection) => {
        const random = new SeededRandom(seed);
        const fields = FIELDS.slice(0, random.between(1, 3));
        const weights = fields.map(() => random.pick([0, 0.5, 1, 1, 3]));
        const settings = { fields, weights, tokenizer };
        const scan = new PlainScan(settings);
        const copyOfScan = () => Object.assign(new PlainScan(settings), { rows: new Map(scan.rows) });
        await connection.call("vfile/create", { ...notes, encoding: "json" });
        for (let step = random.below(10); step > 0; step--) await change(connection, scan, random);
        await createIndex(connection, settings);

        let found = 0;
        for (let round = 0; round < 4; round++) {
          const snapshot = await connection.call("snapshot/open");
          const before = copyOfScan();
          await connection.call("transaction/begin");
          const undone = copyOfScan();
          for (let step = 0; step < 5; step++) await change(connection, undone, random);
          await ask(connection, undone, random);
          await connection.call("transaction/rollback");
          for (let step = 0; step < 25; step++) await change(connection, scan, random);
          for (let step = 0; step < 5; step++) found += await ask(connection, scan, random);
          await ask(connection, before, random, { snapshot });
          await connection.call("snapshot/close", { snapshot });
        }
        assert.ok(found > 20);
        assert.ok((await treeShapes(connection)).segments.entries < 25, "segments were merged");
      }),
    ),
  PROPERTY_TIMEOUT_MS,
);
