import type { Token } from "../../analysis/tokens.ts";
import { spend } from "../../work/pacing.ts";
import type { Phrase, Step } from "../syntax/clauses.ts";

/** Where a text has a phrase, in UTF-16 units. */
export interface Occurrence {
  phrase: Phrase;
  start: number;
  end: number;
}

/** The steps of a phrase that one term takes. */
export interface Moves {
  /** Those that begin or end the phrase. */
  outer: Step[];
  /** The others, by how many points they advance: a bit for the point that each leaves. */
  inner: Map<number, Int32Array>;
}

/** The matches that are under way at one place among a text's words. */
interface Place {
  /** A bit for each point of the phrase that is reached. */
  points: Int32Array;
  /** For each of those, where its match starts. */
  starts: Int32Array;
}

/** Follows one phrase through a text. A phrase that repeats a word can have hundreds of matches under way at once. */
export class Trail {
  readonly found: Occurrence[] = [];
  private readonly places = new Map<number, Place>();
  private readonly spare: Place[] = [];
  private readonly wordCount: number;
  private lastStart = -1;

  constructor(readonly phrase: Phrase) {
    this.wordCount = (phrase.last >> 5) + 1;
  }

  movesBy(steps: readonly Step[]): Moves {
    const moves: Moves = { outer: [], inner: new Map() };
    for (const step of steps) {
      const { from, to } = step;
      if (from === 0 || to === this.phrase.last) {
        moves.outer.push(step);
        continue;
      }
      const bits = moves.inner.get(to - from) ?? new Int32Array(this.wordCount);
      bits[from >> 5] |= 1 << from;
      moves.inner.set(to - from, bits);
    }
    return moves;
  }

  forgetBefore(position: number): void {
    for (const [earlier, place] of this.places) {
      if (earlier >= position) continue;
      this.places.delete(earlier);
      this.spare.push(place);
    }
  }

  advance(token: Token, { outer, inner }: Moves): void {
    const { phrase } = this;
    const before = this.places.get(token.from);
    if (before) for (const [span, bits] of inner) this.carry(before, token.to, span, bits);
    for (const { from, to } of outer) {
      if (from > 0 && !(before && before.points[from >> 5] & (1 << from))) continue;
      const start = from === 0 ? token.start : (before as Place).starts[from];
      if (to < phrase.last) {
        const after = this.placeAt(token.to);
        after.points[to >> 5] |= 1 << to;
        after.starts[to] = start;
      } else if (start !== this.lastStart) {
        // A longer reading of a match adds nothing to show: `add` in `add-on` is a prefix of `addon` too.
        this.lastStart = start;
        this.found.push({ phrase, start, end: token.end });
      }
    }
    spend(outer.length + inner.size * this.wordCount);
  }

  /** Takes the matches at some points `span` points further, 32 at a time. */
  private carry(before: Place, position: number, span: number, bits: Int32Array): void {
    const isNew = !this.places.has(position);
    const { points, starts } = this.placeAt(position);
    if (isNew) starts.set(before.starts.subarray(0, -span), span);
    const shift = span & 31;
    for (let from = 0, to = span >> 5, overflow = 0; to < points.length; from++, to++) {
      const leaving = before.points[from] & bits[from];
      const arriving = (leaving << shift) | overflow;
      overflow = shift === 0 ? 0 : leaving >>> (32 - shift);
      for (let lacking = isNew ? 0 : arriving & ~points[to]; lacking !== 0; lacking &= lacking - 1) {
        const point = 32 * to + 31 - Math.clz32(lacking & -lacking);
        starts[point] = before.starts[point - span];
      }
      points[to] |= arriving;
    }
  }

  private placeAt(position: number): Place {
    let place = this.places.get(position);
    if (place) return place;
    place = this.spare.pop() ?? { points: new Int32Array(this.wordCount), starts: new Int32Array(this.phrase.last) };
    place.points.fill(0);
    this.places.set(position, place);
    return place;
  }
}
