// Lays out what a search found.

import type { Result } from "../../../protocol/methods.ts";
import { Highlighted } from "../terminal/highlight.ts";
import { drawGrid, gridOf, shownText } from "../terminal/record-table.ts";
import { fitLine } from "../terminal/table.ts";
import { counted, escapeControls } from "../terminal/text.ts";

type Select = string[] | undefined;
type ValueHit = Result<"index/fuzzy">[number];

const SCORE_DIGITS = 4;

export function drawStringHits(hits: Result<"key/fuzzy"> | ValueHit[]): string[] {
  const rows = hits.map((hit) =>
    "key" in hit ? [new Highlighted(hit.key, hit.ranges)] : [new Highlighted(hit.value, hit.ranges), hit.count],
  );
  return drawGrid({ titles: rows[0]?.length === 1 ? ["key"] : ["value", "count"], rows });
}

/** A table whose second column is the string that matched. */
export function drawFuzzyHits(hits: Result<"vfile/fuzzy">, field: string, select: Select): string[] {
  const { titles, rows } = gridOf(hits, select);
  const others = <Item>(row: Item[]): Item[] => row.filter((_, at) => at > 0 && titles[at] !== field);
  return drawGrid({
    titles: [titles[0], field, ...others(titles)],
    rows: hits.map(({ rid, value, ranges }, at) => [rid, new Highlighted(value, ranges), ...others(rows[at])]),
  });
}

/** The first records that hold each value, and then which values have more. */
export function drawValueHits(
  hits: (ValueHit & { records: Result<"vfile/query"> })[],
  field: string,
  select: Select,
): string[] {
  const rows = hits.flatMap((hit) => hit.records.map((entry) => ({ ...hit, ...entry })));
  const rest = hits
    .filter(({ count, records }) => count > records.length)
    .map(({ value, count, records }) => fitLine(`${counted(count - records.length, "more record")} with ${value}`));
  return [...drawFuzzyHits(rows, field, select), ...rest];
}

export function drawVectorHits(hits: Result<"vector/search">, select: Select): string[] {
  const { titles, rows } = gridOf(hits, select);
  return drawGrid({
    titles: titles.toSpliced(1, 0, "score"),
    rows: rows.map((row, at) => row.toSpliced(1, 0, Number(hits[at].score.toPrecision(SCORE_DIGITS)))),
  });
}

/** A passage is too long for a table, so each hit has a line for its other fields, and then the passage. */
export function drawTextHits(hits: Result<"text/search">, select: Select): string[] {
  const { titles, rows } = gridOf(hits, select);
  return hits.flatMap(({ snippet }, at) => {
    const details = rows[at].flatMap((value, column) =>
      value === null || titles[column] === snippet?.field ? [] : `${titles[column]}: ${shownText(value)}`,
    );
    const heading = fitLine(details.join("  "));
    if (!snippet) return [heading];
    const passage = new Highlighted(snippet.text, snippet.ranges, (part) => escapeControls(part.replace(/\s+/g, " ")));
    return [heading, `    ${passage.paint()}`];
  });
}
