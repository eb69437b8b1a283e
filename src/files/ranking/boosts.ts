import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import type { Boost, Where } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import type { Hit } from "../candidates/hit.ts";
import { Matches } from "../query/matches.ts";
import { WorkingMemory } from "../query/working-memory.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { FileSet } from "../schema/file-version.ts";
import { isPauseDue } from "../work/pacing.ts";
import { sortInSteps } from "../work/sort-in-steps.ts";

const MAX_BOOSTS = 32;
/** Of all boosts together, either way. It keeps scores finite, and above 0. */
const MAX_FACTOR = 1e50;

/** A score below 0, as a fuzzy hit with a typo has, gets better by coming nearer to 0. */
export function boosted(score: number, factor: number): number {
  return score > 0 ? score * factor : score / factor;
}

/** A call's `boost`, and which of them each hit meets. */
export class Boosts {
  /** The factors that a hit can get. */
  readonly highest: number;
  readonly lowest: number;
  /** By id, a bit for each boost. */
  private readonly met = new Map<number, number>();
  private readonly matches: Matches[] = [];
  private readonly memory = new WorkingMemory();

  private constructor(
    private readonly boosts: readonly Boost[],
    private readonly files: FileSet,
    private readonly reader: BlockReader,
  ) {
    if (boosts.length > MAX_BOOSTS) {
      const message = `boost has ${boosts.length} items, over the limit of ${MAX_BOOSTS}. Join some with $or.`;
      throw new ProtocolError("LimitExceeded", message, { field: "boost", limit: "boost" });
    }
    this.highest = boosts.reduce((factor, { by }) => factor * Math.max(by, 1), 1);
    this.lowest = boosts.reduce((factor, { by }) => factor * Math.min(by, 1), 1);
    if (this.highest > MAX_FACTOR || this.lowest < 1 / MAX_FACTOR) {
      throw invalidParameter("boost", `must not multiply or divide a score by more than ${MAX_FACTOR} in all`);
    }
  }

  static *of(boosts: readonly Boost[], files: FileSet, reader: BlockReader): Task<Boosts> {
    const made = new Boosts(boosts, files, reader);
    for (const { where } of boosts) made.matches.push(yield* made.matchesOf(where));
    return made;
  }

  /** The records that meet `where`, and that some boost raises. */
  *raisedAmong(where: Where | undefined): Task<Matches> {
    const raising = this.boosts.filter(({ by }) => by > 1);
    if (!where && raising.length === 1) return this.matches[this.boosts.indexOf(raising[0])];
    const either = raising.length === 1 ? raising[0].where : { $or: raising.map((boost) => boost.where) };
    return yield* this.matchesOf(where ? { $and: [where, either] } : either);
  }

  /** Finds out which boosts the hits meet. The methods below take only hits that have been through it. */
  *test(hits: readonly Hit[]): Task<void> {
    const { met } = this;
    const ids: number[] = [];
    for (const { rid } of hits) {
      if (!met.has(rid)) ids.push(rid);
      met.set(rid, met.get(rid) ?? 0);
      if (isPauseDue(4)) yield;
    }
    const ascending = yield* sortInSteps(ids, (left, right) => left - right);
    for (const [number, matches] of this.matches.entries()) {
      for (const rid of yield* matches.filter(ascending)) met.set(rid, (met.get(rid) as number) | (1 << number));
    }
  }

  /** Each with its place in the call's list. */
  appliedTo({ rid }: Hit): { index: number; by: number }[] {
    const bits = this.met.get(rid) as number;
    return this.boosts.flatMap(({ by }, index) => ((bits >> index) & 1 ? [{ index, by }] : []));
  }

  scoreOf({ rid, score }: Hit): number {
    let factor = 1;
    for (let bits = this.met.get(rid) as number, index = 0; bits !== 0; bits >>>= 1, index++) {
      if (bits & 1) factor *= this.boosts[index].by;
    }
    return boosted(score, factor);
  }

  /** By their boosted scores. Equal ones stay in the order given. */
  *sort<Found extends Hit>(hits: readonly Found[]): Task<Found[]> {
    yield* this.test(hits);
    const scores = Float64Array.from(hits, (hit) => this.scoreOf(hit));
    const places = yield* sortInSteps([...hits.keys()], (left, right) => scores[right] - scores[left] || left - right);
    return places.map((place) => hits[place]);
  }

  private matchesOf(where: Where): Task<Matches> {
    return Matches.of(this.files, this.reader, where, { memory: this.memory });
  }
}
