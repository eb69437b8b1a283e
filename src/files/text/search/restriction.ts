import type { Task } from "../../../storage/task.ts";
import type { Matches } from "../../query/matches.ts";

/** Finding this many ids beforehand costs about as much as a search: by reading their records, or from an index alone. */
const FEW_RECORDS = 500;
const FEW_IDS = 10_000;

/** Answers those of some ids, given in ascending order, whose records may be found. */
export type Restriction = (ids: number[]) => Task<number[]> | number[];

/** A `where` that leaves few records is answered at once. Otherwise it is put only to the hits that matter. */
export function* restrictionOf(matches: Matches): Task<Restriction> {
  if (matches.atMost > (matches.isExact ? FEW_IDS : FEW_RECORDS)) return (ids) => matches.filter(ids);
  const allowed = new Set(yield* matches.ids());
  return (ids) => ids.filter((rid) => allowed.has(rid));
}
