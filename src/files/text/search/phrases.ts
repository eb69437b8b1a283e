import type { Task } from "../../../storage/task.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { PositionsReader } from "../postings/positions.ts";
import { NO_POSTINGS, NO_SLOT, type PostingList, PostingsReader, PostingsWriter } from "../postings/postings.ts";
import type { Segment } from "../segments/segment.ts";
import type { Phrase, Step } from "../syntax/clauses.ts";
import { BitSet } from "./bit-set.ts";
import { listsOf } from "./expansion.ts";
import { highestOf, interleave, sum } from "./unions.ts";

/** A step, together with the implied one behind it. */
interface Link {
  /** The first with its terms, so that a phrase of one word many times holds one list. */
  step: Step;
  from: number;
  to: number;
  /** How many words past its token it reaches. */
  overhang: number;
}

interface LoadedLink extends Omit<Link, "step"> {
  postings: PostingsReader;
  positions: PositionsReader;
}

/** How often each slot of a segment has a phrase, in whichever field. The dead are among them. */
export type LookUp = (segment: Segment) => Task<PostingList>;

export function lookUpOf({ steps, last }: Phrase): LookUp {
  const links = linksOf(steps);
  const isOneToken = links.every(({ from, to }) => from === 0 && to === last);
  return (segment) => (isOneToken ? lookUpToken(links, segment) : lookUpSequence(links, last, segment));
}

/** It needs no positions. */
function* lookUpToken(links: Link[], segment: Segment): Task<PostingList> {
  let found = NO_POSTINGS;
  for (const { step } of links) found = highestOf(found, yield* listOf(step, segment, false), segment);
  return found;
}

function* listOf(step: Step, segment: Segment, withPositions: boolean): Task<PostingList> {
  const lists = yield* listsOf(step, segment, withPositions);
  return lists.length > 1 ? yield* (withPositions ? interleave : sum)(lists, segment) : (lists[0] ?? NO_POSTINGS);
}

function* lookUpSequence(links: Link[], last: number, segment: Segment): Task<PostingList> {
  const loaded: LoadedLink[] = [];
  const reachable = new Set([0]);
  const lists = new Map<Step, PostingList>();
  for (const { step, from, to, overhang } of links) {
    if (!reachable.has(from)) continue;
    const list = lists.get(step) ?? (yield* listOf(step, segment, true));
    lists.set(step, list);
    const postings = new PostingsReader(list, segment);
    if (!postings.next()) continue;
    loaded.push({ from, to, overhang, postings, positions: new PositionsReader(postings) });
    reachable.add(to);
  }
  return reachable.has(last) ? yield* new PhraseScan(loaded, last).run() : NO_POSTINGS;
}

function linksOf(steps: Step[]): Link[] {
  const firsts = new Map<string, Step>();
  return steps.flatMap((step, number) => {
    const key = [step.term.written, step.isPrefix, step.allowsTypo].join();
    const first = firsts.get(key) ?? step;
    firsts.set(key, first);
    const overhang = steps[number + 1]?.isImplied ? 1 : 0;
    return step.isImplied ? [] : [{ step: first, from: step.from, to: step.to + overhang, overhang }];
  });
}

/** Goes through the slots that have every term of some way through a phrase, and reads positions only in those. */
class PhraseScan {
  /** For each point: the lowest slot in which it could be reached. */
  private readonly earliest: Int32Array;
  /** The positions at which the latest points are reached in one slot. No link starts further back than they go. */
  private readonly reached: BitSet[];

  constructor(
    private readonly links: LoadedLink[],
    private readonly last: number,
  ) {
    this.earliest = new Int32Array(last + 1);
    const longest = Math.max(...links.map(({ from, to }) => to - from));
    this.reached = Array.from({ length: longest + 1 }, () => new BitSet());
  }

  *run(): Task<PostingList> {
    const { links } = this;
    const found = new PostingsWriter();
    for (let slot = 0; slot < NO_SLOT; ) {
      if (isPauseDue(links.length)) yield;
      const candidate = this.lowestFrom(slot);
      if (candidate > slot) {
        slot = candidate;
        continue;
      }
      for (let number = 0, point = 0; number < links.length; number++) {
        const link = links[number];
        if (link.to > point) this.reachedAt(link.to).clear();
        point = link.to;
        for (const { postings } = link; postings.slot === slot; postings.next()) {
          this.follow(link);
          if (isPauseDue(postings.positionsEnd - postings.positionsStart)) yield;
        }
      }
      const count = this.reachedAt(this.last).size;
      if (count > 0) found.add(slot, count);
      slot++;
    }
    return found.finish();
  }

  /** Moves each list on to `slot` at least. No slot below the answer can match. */
  private lowestFrom(slot: number): number {
    const { links, earliest } = this;
    earliest[0] = slot;
    for (let number = 0, point = 0; number < links.length; number++) {
      const { from, to, postings } = links[number];
      while (postings.slot < slot) postings.next();
      const lowest = Math.max(earliest[from], postings.slot);
      if (to > point || lowest < earliest[to]) earliest[to] = lowest;
      point = to;
    }
    return earliest[this.last];
  }

  private follow({ from, to, overhang, positions }: LoadedLink): void {
    const before = this.reachedAt(from);
    const after = this.reachedAt(to);
    for (positions.enter(); positions.next(); ) {
      if (from === 0 || before.has(positions.from)) after.add(positions.to + overhang);
    }
  }

  private reachedAt(point: number): BitSet {
    return this.reached[point % this.reached.length];
  }
}
