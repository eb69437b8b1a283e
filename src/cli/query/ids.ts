// An owner of an older release would misread `$rid`, so conditions on ids become
// a place to start, a place to stop, and a filter.

import type { Params } from "../../../protocol/methods.ts";
import type { Match, Where } from "../../../protocol/schemas.ts";
import type { Connection } from "../access/connection.ts";
import { EVERYTHING, LARGE_PAGES, type RecordEntry, readRecords, type Span } from "../access/pages.ts";
import { UsageError } from "../terminal/failures.ts";

const LAST_ID = Number.MAX_SAFE_INTEGER;

interface Range {
  low: number;
  high: number;
}

const range = (low: number, high = LAST_ID): Range => ({ low, high });

const RANGES: Record<string, ((id: number) => Range[]) | undefined> = {
  eq: (id) => [range(id, id)],
  in: (id) => [range(id, id)],
  ne: (id) => [range(1, id - 1), range(id + 1)],
  lt: (id) => [range(1, id - 1)],
  le: (id) => [range(1, id)],
  gt: (id) => [range(id + 1)],
  ge: (id) => [range(id)],
};

/** An id meets a condition if it is in one of its ranges. */
export function parseIdConditions(wheres: Where[], idName: string): Range[][] {
  const refuse = (): never => {
    throw new UsageError(`Give ${idName} a --where of its own, with whole numbers and = != < <= > >= or in.`);
  };
  return wheres.flatMap(({ [idName]: match = refuse(), ...others }) => {
    if (Object.keys(others).length > 0) refuse();
    const { ignoreCase, ignoreAccents, ...conditions } = (typeof match === "object" ? match : { eq: match }) as Match;
    return Object.entries(conditions).map(([name, operand]) =>
      [operand].flat().flatMap((id) => (Number.isSafeInteger(id) && RANGES[name]?.(id as number)) || refuse()),
    );
  });
}

export async function* readByIds(
  connection: Connection,
  question: Params<"vfile/query">,
  { offset, limit }: Span,
  conditions: Range[][],
): AsyncGenerator<RecordEntry[]> {
  const first = Math.max(...conditions.map((ranges) => Math.min(...ranges.map(({ low }) => low))));
  const last = Math.min(...conditions.map((ranges) => Math.max(...ranges.map(({ high }) => high))));
  if (first > last) return;
  const isWanted = ({ rid }: RecordEntry): boolean =>
    conditions.every((ranges) => ranges.some(({ low, high }) => low <= rid && rid <= high));
  const { orderBy, reverse } = question;
  const before = reverse ? last + 1 : first - 1;
  const start = !orderBy && before > 0 && before <= LAST_ID ? { rid: before, record: {} } : undefined;
  const fromStart = { ...question, after: question.after ?? start };
  let found = 0;
  for await (const page of readRecords(connection, fromStart, EVERYTHING, LARGE_PAGES)) {
    const entries = page.filter(isWanted);
    yield entries.slice(Math.max(0, offset - found), offset + limit - found);
    found += entries.length;
    const { rid } = page[page.length - 1];
    if (found >= offset + limit || (!orderBy && (reverse ? rid <= first : rid >= last))) return;
  }
}
