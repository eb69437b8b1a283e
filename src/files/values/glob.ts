// A glob becomes an automaton that follows all its alternatives at once, so matching never backtracks.

import { ProtocolError } from "../../../protocol/errors.ts";
import { spend } from "../work/pacing.ts";

export const MAX_GLOB_CHARACTERS = 4096;
/** One string is matched without a pause, and this many steps take some tenths of a second. */
const MAX_STEPS = 5_000_000;
/** Of the states in all the sets that are remembered, and of the moves between those. */
const MAX_REMEMBERED = 100_000;
const SLASH = 0x2f;
const WILDCARD = /[*?[{]/;

/** A state reads one character that it `accepts`, or without that only leads on to others. */
class State {
  next: State[] = [];
  lastVisit = 0;

  constructor(
    readonly number: number,
    readonly accepts: ((codePoint: number) => boolean) | undefined,
  ) {}
}

/** The states that some text leads to, and where each further character has been found to lead. */
interface StateSet {
  states: State[];
  isFinal: boolean;
  moves: Map<number, StateSet>;
}

const isAny = (): boolean => true;
const isInSegment = (codePoint: number): boolean => codePoint !== SLASH;

/** What every string that matches starts with. */
export function literalPrefixOf(pattern: string): string {
  return pattern.split(WILDCARD, 1)[0];
}

/** Plain text that every string that matches has. */
export function literalsOf(pattern: string): string[] {
  return new GlobParser(pattern).literals;
}

/** What is wrong with a caller's pattern, as the end of a sentence. */
export function findGlobFault(pattern: string): string | undefined {
  if (pattern.length > MAX_GLOB_CHARACTERS) {
    const message = `A glob is over the limit of ${MAX_GLOB_CHARACTERS} characters. Split it with $or.`;
    throw new ProtocolError("LimitExceeded", message, { limit: "glob" });
  }
  const { unclosed } = new GlobParser(pattern);
  return unclosed && `has a "${unclosed}" that is never closed; "[${unclosed}]" matches the character itself`;
}

class GlobParser {
  private stateCount = 0;
  readonly start = this.after(undefined);
  readonly end: State;
  unclosed: "[" | "{" | undefined;
  /** Its runs of plain characters, outside braces. */
  readonly literals: string[] = [];

  constructor(pattern: string) {
    const characters = [...pattern];
    const braces: { fork: State; join: State; startsSegment: boolean }[] = [];
    let last = this.start;
    let startsSegment = true;
    let literalEnd = -1;
    for (let at = 0; at < characters.length; at++) {
      const character = characters[at];
      const brace = braces.at(-1);
      const wasAtStart: boolean = startsSegment;
      startsSegment = character === "/";
      if (character === "{") {
        braces.push({ fork: last, join: this.after(undefined), startsSegment: wasAtStart });
        startsSegment = wasAtStart;
      } else if (brace && (character === "," || character === "}")) {
        last.next.push(brace.join);
        last = character === "," ? brace.fork : brace.join;
        startsSegment = character === "," ? brace.startsSegment : characters[at - 1] === "/";
        if (character === "}") braces.pop();
      } else if (character === "*") {
        const first = at;
        while (characters[at + 1] === "*") at++;
        startsSegment = at > first && wasAtStart && characters[at + 1] === "/";
        last = startsSegment ? this.segments(last) : this.repeated(last, at > first ? isAny : isInSegment);
        if (startsSegment) at++;
      } else if (character === "[") {
        const isNegated = characters[at + 1] === "!" || characters[at + 1] === "^";
        const first = at + (isNegated ? 2 : 1);
        // A "]" that comes first is a member.
        at = characters.indexOf("]", first + 1);
        if (at < 0) {
          this.unclosed = "[";
          break;
        }
        last = this.one(last, classOf(characters.slice(first, at), isNegated));
      } else {
        const literal = character.codePointAt(0);
        if (character !== "?" && !brace) {
          this.literals.push((literalEnd === at ? this.literals.pop() : "") + character);
          literalEnd = at + 1;
        }
        last = this.one(last, character === "?" ? isInSegment : (codePoint) => codePoint === literal);
      }
    }
    if (braces.length > 0) this.unclosed ??= "{";
    this.end = this.after(last);
  }

  private after(last: State | undefined, accepts?: State["accepts"]): State {
    const state = new State(this.stateCount++, accepts);
    last?.next.push(state);
    return state;
  }

  private one(last: State, accepts: State["accepts"]): State {
    return this.after(this.after(last, accepts));
  }

  private repeated(last: State, accepts: State["accepts"]): State {
    const loop = this.after(last);
    this.after(loop, accepts).next.push(loop);
    return this.after(loop);
  }

  /** Any number of whole segments, none included. */
  private segments(last: State): State {
    const end = this.one(this.repeated(last, isAny), (codePoint) => codePoint === SLASH);
    last.next.push(end);
    return end;
  }
}

function classOf(members: string[], isNegated: boolean): State["accepts"] {
  const ranges: [low: number, high: number][] = [];
  for (let at = 0; at < members.length; at++) {
    const low = members[at].codePointAt(0) as number;
    if (members[at + 1] === "-" && at + 2 < members.length) at += 2;
    ranges.push([low, members[at].codePointAt(0) as number]);
  }
  return (codePoint) =>
    codePoint !== SLASH && ranges.some(([low, high]) => low <= codePoint && codePoint <= high) !== isNegated;
}

export class Glob {
  private readonly parsed: GlobParser;
  private readonly sets = new Map<string, StateSet>();
  private first: StateSet | undefined;
  private remembered = 0;
  private visits = 0;
  private steps = 0;

  constructor(pattern: string) {
    this.parsed = new GlobParser(pattern);
  }

  matches(text: string): boolean {
    this.steps = 0;
    this.first ??= this.setOf([this.parsed.start]);
    let set = this.first;
    let at = 0;
    while (at < text.length && (set.states.length > 0 || set.isFinal)) {
      const codePoint = text.codePointAt(at) as number;
      at += codePoint > 0xffff ? 2 : 1;
      set = set.moves.get(codePoint) ?? this.move(set, codePoint);
    }
    spend(at + this.steps);
    return set.isFinal;
  }

  private move(from: StateSet, codePoint: number): StateSet {
    this.steps += from.states.length;
    if (this.steps > MAX_STEPS) {
      const message = "Matching one string with this glob is over the limit on work. Use fewer wildcards.";
      throw new ProtocolError("LimitExceeded", message, { limit: "glob" });
    }
    if (++this.remembered > MAX_REMEMBERED) {
      this.sets.clear();
      this.first = undefined;
      this.remembered = 0;
    }
    const reached: State[] = [];
    for (const { accepts, next } of from.states) if (accepts?.(codePoint)) reached.push(next[0]);
    const to = this.setOf(reached);
    from.moves.set(codePoint, to);
    return to;
  }

  /** Follows the states that read nothing. */
  private setOf(pending: State[]): StateSet {
    const visit = ++this.visits;
    const states: State[] = [];
    for (let state = pending.pop(); state; state = pending.pop(), this.steps++) {
      if (state.lastVisit === visit) continue;
      state.lastVisit = visit;
      if (state.accepts) states.push(state);
      else for (const next of state.next) pending.push(next);
    }
    const isFinal = this.parsed.end.lastVisit === visit;
    const name = String.fromCharCode(Number(isFinal), ...new Uint16Array(states.map(({ number }) => number)).sort());
    let set = this.sets.get(name);
    if (!set) {
      set = { states, isFinal, moves: new Map() };
      this.sets.set(name, set);
      this.remembered += states.length;
    }
    return set;
  }
}
