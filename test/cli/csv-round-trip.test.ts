import fc from "fast-check";
import { expect, test } from "vitest";
import { csvHeader, csvLine } from "../../src/cli/export/csv.ts";
import { checkProperty, listOf, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { readInput } from "./read-input.ts";

const PIECES = [..."a1'=-@\",;|\t\n\r #[{\\é😀", ", ", "# ", "sep=", "<html>", "n/a", "Total", "2024"];
const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 5 });
// Import trims names. `sep=;` is how Excel names its delimiter.
const name = text.map((typed) => typed.trim()).filter((typed) => !/^sep=.$/.test(typed));

// CSV has no types, so each column has one value that shows its type, and one spelling of "no value".
const number = fc.oneof(
  fc.nat(3000),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
);
const KINDS = [
  { any: fc.oneof(text, fc.constant("")), telling: text.map((typed) => `${typed}x`) },
  { any: fc.option(number, { freq: 2 }), telling: number },
  { any: fc.option(fc.boolean(), { freq: 2 }), telling: fc.boolean() },
];

const table = fc
  .uniqueArray(name, { minLength: 1, maxLength: 4 })
  .chain((names) =>
    listOf(fc.constantFrom(...KINDS), names.length, names.length).chain((kinds) =>
      fc
        .tuple(
          listOf(fc.tuple(...kinds.map((kind) => kind.any)), 5),
          fc.tuple(...kinds.map((kind) => kind.telling)),
          fc.nat(5),
        )
        .map(([rows, telling, at]) => ({ names, rows: rows.toSpliced(at, 0, telling) })),
    ),
  );

test("any table survives export as CSV and import", { timeout: PROPERTY_TIMEOUT_MS }, () =>
  checkProperty(300, table, async ({ names, rows }) => {
    const { records, error } = await readInput("a.csv", csvHeader(names) + rows.map(csvLine).join(""));
    expect(error ?? records).toEqual(
      rows.map((row) => Object.fromEntries(names.map((field, at) => [field || `column${at + 1}`, row[at]]))),
    );
  }),
);
