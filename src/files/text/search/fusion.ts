import type { Task } from "../../../storage/task.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { sortInSteps } from "../../work/sort-in-steps.ts";
import { byRank, type Hit } from "./text-search.ts";

/** How many hits each search gives at least. */
export const FUSION_DEPTH = 100;
/** The higher it is, the less a first place counts against two lesser ones. */
const RANK_CONSTANT = 60;

/** Merges rankings whose scores cannot be compared, by reciprocal rank. Best first, and then by id. */
export function* fuse(rankings: readonly (readonly { rid: number }[])[]): Task<Hit[]> {
  const hits = new Map<number, Hit>();
  for (const ranking of rankings) {
    for (const [place, { rid }] of ranking.entries()) {
      hits.set(rid, { rid, score: (hits.get(rid)?.score ?? 0) + 1 / (RANK_CONSTANT + place + 1) });
      if (isPauseDue(4)) yield;
    }
  }
  return yield* sortInSteps([...hits.values()], byRank);
}
