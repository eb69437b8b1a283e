// The protocol has no conditions on record ids. They become a place to start, a place to stop, and a filter.

import type { Params } from "../../../protocol/methods.ts";
import type { Match, Where } from "../../../protocol/schemas.ts";
import { compileMatch } from "../../files/match.ts";
import type { Connection } from "../access/connection.ts";
import { EVERYTHING, LARGE_PAGES, type RecordEntry, readRecords, type Span } from "../access/pages.ts";
import { UsageError } from "../terminal/failures.ts";

export async function* readByIds(
  connection: Connection,
  question: Params<"vfile/query">,
  { offset, limit }: Span,
  idName: string,
  conditions: Where[],
): AsyncGenerator<RecordEntry[]> {
  const matches = conditions.map((where) => matchOf(where, idName));
  const tests = matches.map((match) => compileMatch(match));
  const low = Math.max(
    ...matches.map((match) => Math.min(...boundsOf(match.in, match.eq ?? match.ge ?? match.gt ?? 1))),
  );
  const high = Math.min(
    ...matches.map((match) =>
      Math.max(...boundsOf(match.in, match.eq ?? match.le ?? match.lt ?? Number.MAX_SAFE_INTEGER)),
    ),
  );
  const { orderBy, reverse } = question;
  const before = reverse ? Math.floor(high) + 1 : Math.ceil(low) - 1;
  const start = !orderBy && before > 0 && Number.isSafeInteger(before) ? { rid: before, record: {} } : undefined;
  let found = 0;
  for await (const page of readRecords(
    connection,
    { ...question, after: question.after ?? start },
    EVERYTHING,
    LARGE_PAGES,
  )) {
    const entries = page.filter(({ rid }) => tests.every((test) => test(rid)));
    yield entries.slice(Math.max(0, offset - found), offset + limit - found);
    found += entries.length;
    const { rid } = page[page.length - 1];
    if (found >= offset + limit || (!orderBy && (reverse ? rid <= low : rid >= high))) return;
  }
}

function boundsOf(listed: unknown[] | undefined, bound: unknown): number[] {
  return (listed ?? [bound]) as number[];
}

function matchOf(where: Where, idName: string): Match {
  const { ignoreCase, ignoreAccents, ...match } = (where[idName] ?? {}) as Match;
  const operands = Object.values(match).flat();
  const isPlain = Object.keys(where).length === 1 && idName in where;
  if (isPlain && operands.every((operand) => typeof operand === "number")) return match;
  throw new UsageError(
    `A condition on ${idName} has a --where of its own, and compares it with numbers or a list of them.`,
  );
}
