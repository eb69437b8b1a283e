import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import { MAX_SHOWN_LINE_CHARACTERS } from "../../../protocol/limits.ts";
import type { Task } from "../../storage/task.ts";
import { costOfLength, isPauseDue } from "../work/pacing.ts";
import { BacktrackingEngine, compile, type Engine, LinearEngine, type MatchingOptions, type Span } from "./engines.ts";
import { cutAtLineEnds, isPairAt, lineBetween, lineStartAt, nextLineAfter, withoutMark } from "./lines.ts";
import { LoosePattern } from "./loosen.ts";
import { anyOf, type Needs, needsOf, shortestOf } from "./needs.ts";
import { safeLengthOf } from "./safe-length.ts";
import { escaped, type ParsedPattern, parsePlainText, parseRegex } from "./syntax.ts";
import { Allowance, MAX_STALL_MS, within } from "./time-limit.ts";
import { hasWideClasses, hidden, withClassesHidden } from "./wide-classes.ts";

/** So much text is matched at a time, in lines that are whole. That pays for the watchdog, and takes well under 1 ms. */
export const PASSAGE_LENGTH = 128 * 1024;
/** A shorter literal is in too many lines to be worth finding first. */
const SHORTEST_CLUE = 3;
const MAX_TESTED_LITERALS = 8;
/** V8 gets this long for a passage, and more for a very long line. */
const QUICK_MS = 15;
const QUICK_MS_PER_CHARACTER = 0.0001;
/** RE2 takes milliseconds over so much, so V8 is always tried first. */
const LONG_TEXT = 20_000;
/** RE2 needs no watchdog for so many steps. */
const FEW_LINEAR_STEPS = 20_000;
/** Further matches are looked for only this far behind a line's first: well past the part that is shown. */
const RANGES_REACH = 4 * MAX_SHOWN_LINE_CHARACTERS;

export interface PatternOptions extends MatchingOptions {
  regex?: boolean;
  /** Otherwise a line's `ranges` stay empty, which is quicker. */
  needsRanges?: boolean;
}

/** Whole lines, and the record that they are of, if an error should name it. */
export interface Passage {
  text: string;
  rid?: number;
}

export interface MatchedLine {
  /** In its passage. */
  start: number;
  text: string;
  /** In UTF-16 units. Only the first may be empty. */
  ranges: Span[];
}

/** Finds the lines that match a pattern. No pattern and no text makes it keep the thread for much over `MAX_STALL_MS`. */
export class LinePattern {
  readonly needs: Needs;
  private readonly options: PatternOptions;
  private readonly loose: LoosePattern;
  private readonly quick: Engine;
  /** Both find every line that matches, in a text of many. The clue is plain text, so it never takes long. */
  private readonly clue: RegExp | undefined;
  private readonly finder: RegExp;
  private readonly safeLength: number;
  private readonly allowance = new Allowance();
  private linear: LinearEngine | null | undefined = undefined;
  private literals: RegExp[] | undefined = undefined;
  /** Each time in a row that V8 is stopped, twice as many batches go without trying it. */
  private untriedBatches = 0;
  private nextUntriedBatches = 0;

  private constructor(parsed: ParsedPattern, asked: PatternOptions) {
    const options = { ...asked, ignoreCase: asked.ignoreCase || parsed.ignoresCase };
    this.options = options;
    this.needs = needsOf(parsed.tree.alternatives);
    this.loose = new LoosePattern(parsed.tree);
    const isWide = hasWideClasses(parsed);
    this.quick = new BacktrackingEngine(isWide ? withClassesHidden(parsed) : parsed.source, options);
    const clues = anyOf(this.needs);
    this.clue = shortestOf(clues) < SHORTEST_CLUE ? undefined : compile(clues.map(spelled).join("|"), "", options);
    this.finder =
      this.clue ?? compile((isWide ? new LoosePattern(parsed.tree, hidden) : this.loose).source, "m", options);
    this.safeLength = safeLengthOf(parsed);
  }

  /** `parameter` is what an error calls the pattern. */
  static of(pattern: string, options: PatternOptions, parameter: string): LinePattern {
    const parsed = options.regex ? parseRegex(pattern) : parsePlainText(pattern);
    if (typeof parsed === "string") throw invalidParameter(parameter, parsed);
    return new LinePattern(parsed, options);
  }

  /** For where nothing can pause. */
  isIn(text: string): boolean {
    return this.scanSafely({ text: withoutMark(text) }, 1).length > 0;
  }

  *isInLongText(text: string): Task<boolean> {
    for (const passage of cutAtLineEnds(withoutMark(text), PASSAGE_LENGTH)) {
      const [lines] = yield* this.linesIn([passage], 1);
      if (lines.length > 0) return true;
    }
    return false;
  }

  /** For each passage, its first matching lines, `most` at most. Together they should be about `PASSAGE_LENGTH` long. */
  *linesIn(passages: readonly Passage[], most: number): Task<MatchedLine[][]> {
    let length = 0;
    let longest = 0;
    for (const { text } of passages) {
      length += text.length;
      longest = Math.max(longest, text.length);
    }
    if (isPauseDue(costOfLength(length))) yield;
    const scanAll = (): MatchedLine[][] => passages.map(({ text }) => this.scan(text, this.finder, this.quick, most));
    if (length <= this.safeLength) return scanAll();
    if (this.untriedBatches-- <= 0 || longest > LONG_TEXT) {
      const quickly = within(Math.min(MAX_STALL_MS, QUICK_MS + QUICK_MS_PER_CHARACTER * longest), scanAll);
      this.untriedBatches = quickly ? 0 : this.nextUntriedBatches;
      this.nextUntriedBatches = quickly ? 0 : 2 * this.nextUntriedBatches + 1;
      if (quickly) return quickly.result;
    }
    const found: MatchedLine[][] = [];
    for (const passage of passages) found.push(yield* this.lineByLine(passage, most, length));
    return found;
  }

  private *lineByLine({ text, rid }: Passage, most: number, batchLength: number): Task<MatchedLine[]> {
    const found: MatchedLine[] = [];
    for (const { start, text: line } of cutAtLineEnds(text, 1)) {
      if (found.length === most) break;
      yield;
      const alone = { text: line, rid };
      // It may have been another line that stopped V8.
      const triesAgain = line.length > LONG_TEXT && line.length < batchLength;
      const [matched] = triesAgain ? (yield* this.linesIn([alone], 1))[0] : this.scanSafely(alone, 1);
      if (matched) found.push({ ...matched, start });
    }
    return found;
  }

  /** It never tries V8 in the hope that all goes well, unless RE2 cannot take the pattern. */
  private scanSafely(passage: Passage, most: number): MatchedLine[] {
    const { text } = passage;
    const { clue, quick } = this;
    if (text.length <= this.safeLength) return this.scan(text, clue, quick, most);
    const isShort = text.length <= LONG_TEXT;
    if (isShort ? this.lacksLiteral(text) : this.limited(passage, () => this.lacksLiteral(text))) return [];
    if (this.linear === undefined) this.linear = this.limited(passage, () => LinearEngine.of(this.loose, this.options));
    const { linear } = this;
    if (linear && linear.size * text.length <= FEW_LINEAR_STEPS) return this.scan(text, clue, linear, most);
    return this.limited(passage, () => this.scan(text, clue, linear ?? quick, most));
  }

  /** An index would rule such text out, and so should a search without one, where the pattern itself may be refused. */
  private lacksLiteral(text: string): boolean {
    this.literals ??= this.needs.literals
      .filter(Boolean)
      .slice(0, MAX_TESTED_LITERALS)
      .map((literal) => compile(spelled(literal), "", this.options));
    return [...this.literals, this.clue].some((literal) => literal && indexOf(literal, text, 0) < 0);
  }

  private limited<Result>({ text, rid }: Passage, work: () => Result): Result {
    const outcome = this.allowance.run(text.length, work);
    if (outcome) return outcome.result;
    const place = `${text.length} characters${rid === undefined ? "" : ` in one line of record ${rid}`}`;
    const advice = "Use a simpler pattern, or leave such text out with a where";
    throw new ProtocolError("LimitExceeded", `The pattern takes too long on ${place}. ${advice}.`, {
      rid,
      limit: "pattern",
    });
  }

  /** Without a finder, it puts every line to the engine. */
  private scan(text: string, finder: RegExp | undefined, engine: Engine, most: number): MatchedLine[] {
    const found: MatchedLine[] = [];
    for (let next = 0; found.length < most && next < text.length; ) {
      const position = finder ? indexOf(finder, text, next) : next;
      const start = position < 0 ? text.length : lineStartAt(text, position);
      if (start === text.length) break;
      next = nextLineAfter(text, position);
      const line = lineBetween(text, start, next);
      const ranges = this.options.needsRanges
        ? rangesIn(line, engine, this.loose.isExact)
        : engine.test(line)
          ? []
          : undefined;
      if (ranges) found.push({ start, text: line, ranges });
    }
    return found;
  }
}

function spelled(literal: string): string {
  return Array.from(literal, (character) => escaped(character.codePointAt(0) as number)).join("");
}

function indexOf(finder: RegExp, text: string, from: number): number {
  finder.lastIndex = from;
  return finder.exec(text)?.index ?? -1;
}

/** Searching the rest of a long line can take long, so it is cut off, unless a lookaround may need it. */
function rangesIn(line: string, engine: Engine, mayCut: boolean): Span[] | undefined {
  const first = engine.find(line, 0);
  if (!first) return undefined;
  const ranges = [first];
  const reach = first[0] + RANGES_REACH;
  const near = mayCut ? line.slice(0, reach) : line;
  for (let span = nextAfter(first, near, engine); span && span[0] < reach; span = nextAfter(span, near, engine)) {
    if (span[1] > span[0]) ranges.push(span);
  }
  return ranges;
}

function nextAfter([start, end]: Span, line: string, engine: Engine): Span | undefined {
  const from = end > start ? end : end + (isPairAt(line, end) ? 2 : 1);
  return from < line.length ? engine.find(line, from) : undefined;
}
