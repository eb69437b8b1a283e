// The one stage between a search's hits and its answer: `boost`, `orderBy`, `per`, `offset` and `limit`.
// It asks for more hits until those that it has not seen could not change the page.

import { ProtocolError } from "../../../protocol/errors.ts";
import type { OrderBy, Per, Where } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import type { Hit } from "../candidates/hit.ts";
import { type Matches, sortIds } from "../query/matches.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import { fitsInHeap } from "../work/heap.ts";
import { isPauseDue } from "../work/pacing.ts";
import { sortInSteps } from "../work/sort-in-steps.ts";
import { type Boosts, boosted } from "./boosts.ts";
import { Cap } from "./cap.ts";

/** Asking again costs about as much as the first time, so the first question is for more than a page. */
const FIRST_PAGES = 2;
const GROWTH = 4;
/** In the dearest case: a hybrid search, with a cap and boosts. */
const BYTES_PER_HIT = 1000;
/** So that a score which is divided by a factor, and multiplied again, does not come out higher. */
const ROUNDING = 1e-12;

/** All of a search's hits, in an order that does not depend on how many are asked for. */
export interface Ranking<Found extends Hit> {
  /** The first `count` or more. Fewer are all that there are. */
  best(count: number): Task<Found[]>;
  /** The same for some of the records that `best` looks at, if the search can leave out the others. It may stop at the score `least`. */
  bestAmong?(count: number, records: Matches, least: number): Task<Found[]>;
}

export interface PageRequest {
  offset: number;
  limit: number;
  /** The ranking has applied it already. */
  where?: Where;
  boosts?: Boosts;
  orderBy?: OrderBy;
  per?: Per;
  /** With `per`: the id of the hit that `offset` counts from. */
  from?: number;
}

/** The hits keep their own scores. `boosts` then knows what each one gets. */
export function* pageOf<Found extends Hit>(
  ranking: Ranking<Found>,
  request: PageRequest,
  reader: BlockReader,
): Task<Found[]> {
  const { offset, limit, boosts, orderBy, per } = request;
  const cap = per && new Cap(per, reader);
  const end = offset + limit;
  let hits: Found[];
  if (orderBy !== undefined) hits = yield* firstOf(yield* sorted(ranking, orderBy, reader), end, reader, cap);
  else if (boosts && end > 0) hits = yield* firstBoosted(ranking, end, reader, cap, boosts, request.where);
  else hits = yield* firstOf(ranking, end, reader, cap, request.from);
  const page = hits.slice(offset, end);
  if (boosts) yield* boosts.test(page);
  return page;
}

function* firstOf<Found extends Hit>(
  ranking: Ranking<Found>,
  count: number,
  reader: BlockReader,
  cap?: Cap,
  from?: number,
): Task<Found[]> {
  if (!cap) return yield* ranking.best(count);
  for (let depth = FIRST_PAGES * count; ; depth = deeper(depth, reader)) {
    const hits = yield* ranking.best(depth);
    const kept = yield* cap.apply(hits, count, from);
    if (kept.length === count || hits.length < depth) return kept;
  }
}

function* firstBoosted<Found extends Hit>(
  ranking: Ranking<Found>,
  count: number,
  reader: BlockReader,
  cap: Cap | undefined,
  boosts: Boosts,
  where: Where | undefined,
): Task<Found[]> {
  const dropsHits = cap !== undefined || boosts.lowest < 1;
  let depth = dropsHits ? FIRST_PAGES * count : count;
  let hits = yield* ranking.best(depth);
  /** Further hits, which some boost raises. No raised hit that is still unseen scores above `raisedFloor` by itself. */
  let raised: Found[] = [];
  let raisedFloor = Number.POSITIVE_INFINITY;
  let raisedRecords: Matches | undefined;
  for (let raisedDepth = depth; ; ) {
    const inOrder = yield* boosts.sort(hits.concat(without(raised, hits)));
    const first = cap ? yield* cap.apply(inOrder, count) : inOrder.slice(0, count);
    if (hits.length < depth) return first;
    const floor = hits[hits.length - 1].score;
    const bar = first.length === count ? boosts.scoreOf(first[count - 1]) : Number.NEGATIVE_INFINITY;
    if (bar >= floor && bar >= boosted(Math.min(floor, raisedFloor), boosts.highest)) return first;

    if (bar >= floor && ranking.bestAmong) {
      // Only a raised hit can still get in, and those may be few and far down.
      if (raisedRecords) raisedDepth = deeper(raisedDepth, reader);
      raisedRecords ??= yield* boosts.raisedAmong(where);
      const least = boosted(bar, 1 / (boosts.highest * (1 + ROUNDING)));
      raised = yield* ranking.bestAmong(raisedDepth, raisedRecords, least);
      raisedFloor = raised.length < raisedDepth ? least : raised[raised.length - 1].score;
    } else {
      depth = deeper(depth, reader);
      hits = yield* ranking.best(depth);
    }
  }
}

/** A page that cannot fill, or a huge boost, leads through every hit. That must not end the process. */
function deeper(depth: number, { count, file }: BlockReader): number {
  if (fitsInHeap(BYTES_PER_HIT * Math.min(GROWTH * depth, count))) return GROWTH * depth;
  const { name } = file.version;
  const message = `Filling the page from "${name}" is over the daemon's heap limit. Lower the limit or the boosts, raise per's limit, or add a where.`;
  throw new ProtocolError("LimitExceeded", message, { file: name, limit: "heap" });
}

function without<Found extends Hit>(hits: Found[], others: Found[]): Found[] {
  const ids = new Set(hits.length > 0 ? others.map(({ rid }) => rid) : []);
  return hits.filter(({ rid }) => !ids.has(rid));
}

/** All the hits, in a query's order. */
function* sorted<Found extends Hit>(
  ranking: Ranking<Found>,
  orderBy: OrderBy,
  reader: BlockReader,
): Task<Ranking<Found>> {
  const hits = new Map<number, Found>();
  for (const hit of yield* ranking.best(Number.POSITIVE_INFINITY)) {
    hits.set(hit.rid, hit);
    if (isPauseDue(4)) yield;
  }
  const ids = yield* sortInSteps([...hits.keys()], (left, right) => left - right);
  return {
    *best(limit) {
      const first = yield* sortIds(reader, ids, orderBy, { offset: 0, limit, reverse: false });
      return first.map((rid) => hits.get(rid) as Found);
    },
  };
}
