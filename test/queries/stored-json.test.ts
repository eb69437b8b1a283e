import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "vitest";
import { StoredField } from "../../src/files/record-file/json/stored-field.ts";
import { StoredRecord } from "../../src/files/record-file/json/stored-record.ts";
import { compileField } from "../../src/files/values/field-path.ts";
import { runTask } from "../../src/storage/task.ts";
import { checkProperty, listOf } from "../support/properties.ts";

/** Pieces that look like JSON's own punctuation, or like the names that are searched for. */
const piece = fc.constantFrom(...'ab.,:{}[]"\\é', '"a":', ',"a":', "__proto__", "\ud83d", ":1,");
const text = listOf(piece, 2).map((pieces) => pieces.join(""));
const name = fc.oneof(fc.constantFrom("a", "b", "a.b"), text);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    text,
    fc.constantFrom(null, true, 0, 17, -1, 1.5, 1e21, 2 ** 53 - 1),
    tie("object"),
    listOf(tie("value"), 2),
  ),
  object: listOf(fc.tuple(name, tie("value")), 4).map(Object.fromEntries),
}));

const source = { malformed: () => new Error("malformed") };
const bytesOf = (json) => Buffer.from(json).toString("latin1");
const storedAs = (json) => new StoredRecord(source, 1, bytesOf(json), 0, bytesOf(json).length);

test("a field is read from a leaf's text as it is from the parsed record", () =>
  checkProperty(300, fc.noBias(listOf(value, 8)), listOf(name, 6), async (records, fields) => {
    const texts = records.map((record) => bytesOf(JSON.stringify(record)));
    const leaf = texts.join('{"a":');
    for (const field of fields) {
      const reader = new StoredField(field);
      let start = 0;
      for (const [n, { length }] of texts.entries()) {
        const found = reader.valuesIn(new StoredRecord(source, n, leaf, start, start + length));
        assert.equal(JSON.stringify(found), JSON.stringify(compileField(field)(records[n])));
        start += length + '{"a":'.length;
      }
    }
  }));

test("a large record is parsed in pieces to the same value, and one that is not JSON is noticed", () =>
  checkProperty(10, fc.noBias(listOf(value, 6, 1)), async (values) => {
    const many = Array.from({ length: Math.ceil(70_000 / JSON.stringify(values).length) }, () => values);
    const json = JSON.stringify({
      values,
      ["__proto__"]: many,
      ["k".repeat(70_000)]: [],
      ["j".repeat(70_000)]: {},
      inner: { long: "é".repeat(40_000), many: [many, 1] },
    });
    assert.equal(JSON.stringify(await runTask(storedAs(json).parse())), json);
    await runTask(storedAs(json).checkJson());
    for (const broken of [
      `${json},1`,
      json.slice(0, -1),
      `${json.slice(0, -1)}]`,
      json.replace('"inner":', '"inner",'),
    ]) {
      await assert.rejects(runTask(storedAs(broken).checkJson()), /malformed/);
    }
  }));
