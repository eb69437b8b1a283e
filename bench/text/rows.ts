import { mix, type Samples, timeLoad } from "../measure.ts";
import { timeInTurns, timePercentiles } from "../turns.ts";
import type { Contender, Found, QueryKind } from "./contender.ts";
import type { Workload } from "./workload.ts";

/** With a few hundred, the compiler decides the 95th percentile. */
const QUERY_COUNTS: Record<QueryKind, number> = { all: 3000, any: 3000, prefix: 3000, phrase: 2000 };
const EDIT_COUNT = 3000;

export type Sides = Record<string, Contender>;

/** Microseconds for each chunk, and the index's size. */
export async function measureLoad(sides: Sides, workload: Workload): Promise<Samples> {
  const commits = [...workload.commits()];
  const samples = await timeInTurns("load", sides, commits, () => 0, {
    warmUp: 0,
    // Each turn ends with a checkpoint, so that no side leaves work to be done in another's turn.
    time: (side, slice) => timeLoad(slice, side.append, side.checkpoint),
  });
  for (const [name, side] of Object.entries(sides)) samples[`${name}/size`] = { value: await side.indexBytes() };
  return samples;
}

export function measureQueries(sides: Sides, workload: Workload, kind: QueryKind): Promise<Samples> {
  const queries = workload.queries(QUERY_COUNTS[kind], kind === "phrase");
  if (kind === "prefix") for (const words of queries) words.push((words.pop() as string).slice(0, 3));
  return timePercentiles(kind, sides, queries, async (side, words) => {
    const found = await side.search(words, kind);
    // sectord puts the finished word first, and finds "nonzero" in "non-zero". FTS5 does neither.
    return kind === "prefix" || words.some((word) => workload.respelled.has(word)) ? 0 : digestOf(found);
  });
}

export function measureEdits(sides: Sides, workload: Workload): Promise<Samples> {
  return timeInTurns("replace", sides, workload.edits(EDIT_COUNT), async (side, [rid, chunk]) => {
    await side.replace(rid, chunk);
    return 0;
  });
}

function digestOf(found: Found[]): number {
  return found.reduce((digest, { rid, score }) => mix(mix(digest, rid), Math.round(1e6 * score)), 0);
}
