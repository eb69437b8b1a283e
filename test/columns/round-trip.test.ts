import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test } from "vitest";
import { valueAt } from "../../src/files/columns/record-block.ts";
import { BlockReader } from "../../src/files/record-file/block-reader.ts";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { decodeText, encodeText } from "../../src/files/values/byte-strings.ts";
import { compileField, FieldPath, valuesOf } from "../../src/files/values/field-path.ts";
import { parseJson } from "../../src/files/values/parse-json.ts";
import { Projection } from "../../src/files/values/projection.ts";
import { runAtOnce } from "../../src/storage/task.ts";
import { withMemoryStore } from "../support/memory-store.ts";
import { checkProperty, listOf, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { name, neighbours, record, value } from "./records.ts";

const file = "records";
const id = fc.integer({ min: 1, max: 200 });
const step = fc.oneof(
  fc.record({ append: neighbours }),
  fc.record({ store: fc.tuple(id, record) }),
  fc.record({ amend: fc.tuple(id, name, value) }),
  fc.record({ remove: listOf(id, 60) }),
);

async function apply(store, model, { append, store: stored, amend, remove }) {
  if (append) {
    const rids = await store.call("vfile/append", { file, records: append });
    for (const [position, rid] of rids.entries()) model.set(rid, append[position]);
  }
  for (const rid of remove ?? []) assert.equal(await store.call("vfile/delete", { file, rid }), model.delete(rid));
  if (!stored && !amend) return;
  const [rid] = stored ?? amend;
  const old = model.get(rid)?.constructor === Object ? model.get(rid) : {};
  const record = stored ? stored[1] : { ...old, [amend[1]]: amend[2] };
  assert.equal(await store.call(model.has(rid) ? "vfile/restore" : "vfile/insert", { file, rid, record }), true);
  model.set(rid, record);
}

const assertSameJson = (actual, expected) => assert.ok(JSON.stringify(actual) === JSON.stringify(expected));

test(
  "records read back exactly, and a column or a projection has what the whole record has",
  () =>
    checkProperty(15, fc.noBias(listOf(step, 8, 1)), listOf(name, 4, 1), (steps, fields) =>
      withMemoryStore(async (store) => {
        await store.call("vfile/create", { file, encoding: "json" });
        const model = new Map();
        for (const each of steps) await apply(store, model, each);
        const rids = [...model.keys()].sort((left, right) => left - right);
        assertSameJson(
          await store.call("vfile/fetchMany", { file, rids }),
          rids.map((rid) => model.get(rid)),
        );

        const reader = new BlockReader(new RecordFile(store.host.store.files.get(file)));
        const blocks = [...reader.blocks()];
        assert.deepEqual(
          blocks.flatMap((block) => block.ids),
          rids,
        );
        const projection = new Projection(fields);
        for (const block of blocks) {
          const columns = fields.map((field) => runAtOnce(block.column(new FieldPath(field))));
          for (const [row, rid] of block.ids.entries()) {
            const whole = model.get(rid);
            assertSameJson(
              columns.map((column) => valuesOf(valueAt(column, row))),
              fields.map((field) => compileField(field)(whole)),
            );
            assertSameJson(runAtOnce(block.record(row, projection)), runAtOnce(projection.apply(whole)) ?? {});
          }
          const rank = rids.indexOf(block.ids.at(-1));
          assert.deepEqual([reader.rankOf(rids[rank]), reader.idAt(rank)], [rank, rids[rank]]);
          const length = await store.call("vfile/getBufSize", { file, rid: rids[rank] });
          assert.equal(length, Buffer.byteLength(JSON.stringify(model.get(rids[rank]))));
        }
      }),
    ),
  PROPERTY_TIMEOUT_MS,
);

test("large JSON is parsed in pieces to the same value, and text that is not JSON is noticed", () =>
  checkProperty(5, fc.noBias(listOf(value, 6, 1)), async (values) => {
    const parse = (json) => runAtOnce(parseJson(Buffer.from(json).toString("latin1")));
    const many = Array.from({ length: Math.ceil(70_000 / JSON.stringify(values).length) }, () => values);
    const json = JSON.stringify({
      values,
      ["__proto__"]: many,
      ["k".repeat(70_000)]: [],
      ["j".repeat(70_000)]: {},
      inner: { long: "é".repeat(40_000), many: [many, 1] },
    });
    assert.equal(JSON.stringify(parse(json)), json);
    for (const broken of [
      `${json},1`,
      json.slice(0, -1),
      `${json.slice(0, -1)}]`,
      json.replace('"inner":', '"inner",'),
    ]) {
      expect(() => parse(broken)).toThrow(SyntaxError);
    }
  }));

test("lone surrogates are spelled as their code points, among characters of every length", () => {
  expect(encodeText("é\udc00😀\ud800")).toBe("\xc3\xa9\xed\xb0\x80\xf0\x9f\x98\x80\xed\xa0\x80");
  const character = fc.constantFrom("a", "é", "東", "\ud7ff", "\ufeff", "\ufffd", "😀", "\ud800", "\udfff");
  return checkProperty(200, listOf(character, 8), async (characters) => {
    expect(decodeText(encodeText(characters.join("")))).toBe(characters.join(""));
  });
});
