import fc from "fast-check";
import { expect, test } from "vitest";
import { encodeJson } from "../../src/server/wire/encode.ts";
import { byteLengthOf, JsonBytes } from "../../src/server/wire/json-bytes.ts";

const textOf = (json) => json.toBuffer().toString();

test("a large value is written in pieces exactly as JSON.stringify writes it", () => {
  const ballast = fc.constantFrom(
    "😀".repeat(600_000),
    `x${"😀".repeat(600_000)}`,
    Array(140_000).fill(1.5),
    Array(5).fill({ '"\0': "€\n".repeat(110_000), absent: undefined }),
  );
  const sameText = fc.property(fc.jsonValue(), ballast, fc.jsonValue(), (before, large, after) => {
    const value = { before, nested: [before, [large], after], after };
    const json = encodeJson(value);
    const expected = JSON.stringify(value);
    expect(json).toBeInstanceOf(JsonBytes);
    expect(byteLengthOf(json)).toBe(Buffer.byteLength(expected));
    expect(textOf(json) === expected).toBe(true);
  });
  fc.assert(sameText, { seed: 20_262, numRuns: 10 });
});

test("deeply nested values and keys named __proto__ come out whole", () => {
  const text = `${'[{"__proto__":'.repeat(120)}[[],{},null,""]${"}]".repeat(120)}`;
  expect(textOf(encodeJson(JSON.parse(text)))).toBe(text);
});
