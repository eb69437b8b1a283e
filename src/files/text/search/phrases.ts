import type { Task } from "../../../storage/task.ts";
import { PositionsReader } from "../../postings/positions.ts";
import { NO_POSTINGS, NO_SLOT, type PostingList, PostingsReader, PostingsWriter } from "../../postings/postings.ts";
import type { Segment } from "../../segments/segment.ts";
import { BitSet } from "../../values/bit-set.ts";
import { isPauseDue, spend } from "../../work/pacing.ts";
import { ANY_FORM, hasForm, keyOf, type Phrase, type Step } from "../syntax/clauses.ts";
import { listOf } from "./expansion.ts";
import { highestOf } from "./unions.ts";

/** So much work is counted at a time. */
const STEP_COST = 500;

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
  forms: number;
  postings: PostingsReader;
  positions: PositionsReader;
  /** Only if an earlier link has the same term. */
  places?: Places;
}

/** Where one slot has a term. The links that repeat the term decode its positions once, and follow 32 at a time. */
class Places {
  /** Where its tokens of one word start. */
  readonly single = new BitSet();
  /** `from` and `to` of each of the others. */
  readonly others: number[] = [];
  private slot = -1;

  constructor(
    private readonly positions: PositionsReader,
    private readonly forms: number,
  ) {}

  /** Slots must ascend. A long text has several postings in one. */
  load(slot: number): void {
    if (slot === this.slot) return;
    const { positions, single, others } = this;
    const { postings } = positions;
    if (this.slot < 0 || postings.slot < slot) postings.nextFrom(slot);
    this.slot = slot;
    single.clear();
    others.length = 0;
    for (; postings.slot === slot; postings.next()) {
      for (positions.enter(); positions.next(); ) {
        if (!hasForm(this.forms, positions.form)) continue;
        if (positions.to === positions.from + 1) single.add(positions.from);
        else others.push(positions.from, positions.to);
      }
      spend(postings.positionsEnd - postings.positionsStart);
    }
  }
}

/** How often each slot of a segment has a phrase, in whichever field. The dead are among them. */
export type LookUp = (segment: Segment) => Task<PostingList>;

export function lookUpOf({ steps, last }: Phrase): LookUp {
  const links = linksOf(steps);
  const isOneToken = links.every(({ step, from, to }) => from === 0 && to === last && step.forms === ANY_FORM);
  return (segment) => (isOneToken ? lookUpToken(links, segment) : lookUpSequence(links, last, segment));
}

/** It needs no positions. */
function* lookUpToken(links: Link[], segment: Segment): Task<PostingList> {
  let found = NO_POSTINGS;
  for (const { step } of links) found = highestOf(found, yield* listOf(step, segment, false), segment);
  return found;
}

function* lookUpSequence(links: Link[], last: number, segment: Segment): Task<PostingList> {
  const loaded: LoadedLink[] = [];
  const reachable = new Set([0]);
  const lists = new Map<Step, PostingList>();
  const repeated = new Map<Step, Places>();
  for (const { step, from, to, overhang } of links) {
    if (!reachable.has(from)) continue;
    const list = lists.get(step) ?? (yield* listOf(step, segment, true));
    if (lists.has(step) && !repeated.has(step))
      repeated.set(step, new Places(new PositionsReader(new PostingsReader(list, segment)), step.forms));
    lists.set(step, list);
    const postings = new PostingsReader(list, segment);
    if (!postings.next()) continue;
    const positions = new PositionsReader(postings);
    loaded.push({ from, to, overhang, forms: step.forms, postings, positions, places: repeated.get(step) });
    reachable.add(to);
    spend(repeated.has(step) ? 1 : list.end - list.start);
  }
  if (!reachable.has(last)) return NO_POSTINGS;
  const scan = new PhraseScan(loaded, last);
  while (scan.advance()) yield;
  return scan.found.finish();
}

function linksOf(steps: Step[]): Link[] {
  const firsts = new Map<string, Step>();
  return steps.flatMap((step, number) => {
    const key = keyOf(step);
    const first = firsts.get(key) ?? step;
    firsts.set(key, first);
    const overhang = steps[number + 1]?.isImplied ? 1 : 0;
    return step.isImplied ? [] : [{ step: first, from: step.from, to: step.to + overhang, overhang }];
  });
}

/** Goes through the slots that have every term of some way through a phrase, and reads positions only in those. */
class PhraseScan {
  readonly found = new PostingsWriter();
  /** For each point: the lowest slot in which it could be reached. */
  private readonly earliest: number[];
  /** For each point: the positions at which it is reached in `slot`. Points that no link lies between share a set. */
  private readonly reached: BitSet[];
  private slot = -1;
  /** The next to be followed in `slot`. */
  private link: number;

  constructor(
    private readonly links: LoadedLink[],
    private readonly last: number,
  ) {
    const longest = links.reduce((most, { from, to }) => Math.max(most, to - from), 0);
    this.earliest = [];
    this.reached = [];
    for (let point = 0; point <= last; point++) {
      this.earliest.push(0);
      this.reached.push(point > longest ? this.reached[point - longest - 1] : new BitSet());
    }
    this.link = links.length;
  }

  /** Goes on until a pause is due, and says whether more is left. */
  advance(): boolean {
    const { links, reached } = this;
    for (let cost = 0; ; cost++) {
      if (cost >= STEP_COST) {
        if (isPauseDue(cost)) return true;
        cost = 0;
      }
      if (this.link === links.length) {
        const first = this.slot + 1;
        const lowest = this.lowestFrom(first);
        if (lowest === NO_SLOT) return false;
        cost += links.length;
        this.slot = lowest === first ? first : lowest - 1;
        if (lowest === first) this.enter(0);
        continue;
      }
      const link = links[this.link];
      if (link.postings.slot === this.slot) {
        cost += link.places && link.from > 0 ? this.followPlaces(link, link.places) : this.follow(link);
      } else if (this.link + 1 < links.length) {
        this.enter(this.link + 1);
      } else {
        this.link = links.length;
        const count = reached[this.last].size;
        if (count > 0) this.found.add(this.slot, count);
      }
    }
  }

  private enter(link: number): void {
    const { to } = this.links[link];
    if (link === 0 || to > this.links[link - 1].to) this.reached[to].clear();
    this.link = link;
  }

  /** Moves each list on as far as it can. No slot from `slot` up to the answer can match. */
  private lowestFrom(slot: number): number {
    const { links, earliest } = this;
    earliest[0] = slot;
    for (let number = 0, point = 0; number < links.length; number++) {
      const { from, to, postings } = links[number];
      const first = earliest[from];
      if (postings.slot < first && first < NO_SLOT) postings.nextFrom(first);
      const lowest = Math.max(first, postings.slot);
      if (to > point || lowest < earliest[to]) earliest[to] = lowest;
      point = to;
    }
    return earliest[this.last];
  }

  /** Takes the link's next posting. Answers its cost. */
  private follow({ from, to, overhang, forms, postings, positions }: LoadedLink): number {
    const before = this.reached[from];
    const after = this.reached[to];
    let cost = 0;
    if (from === 0 || !before.isClear) {
      for (positions.enter(); positions.next(); ) {
        if ((from === 0 || before.has(positions.from)) && hasForm(forms, positions.form))
          after.add(positions.to + overhang);
      }
      cost = postings.positionsEnd - postings.positionsStart;
    }
    postings.next();
    return cost;
  }

  /** As `follow`, for all of the slot's postings. */
  private followPlaces({ from, to, overhang, postings }: LoadedLink, places: Places): number {
    const before = this.reached[from];
    const after = this.reached[to];
    postings.nextFrom(this.slot + 1);
    if (before.isClear) return 0;
    places.load(this.slot);
    const { single, others } = places;
    for (let at = 0; at < others.length; at += 2) if (before.has(others[at])) after.add(others[at + 1] + overhang);
    return others.length + after.addShared(before, single, 1 + overhang);
  }
}
