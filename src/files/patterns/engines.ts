// Two ways to match one line. V8's is the quicker by far, but may backtrack without end. RE2's takes linear time.

import { RE2JS, RE2JSException } from "re2js";
import { isPairAt } from "./lines.ts";
import type { LoosePattern } from "./loosen.ts";

/** As in ripgrep. */
const WORD_CHARACTERS = "\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\u200c\u200d";
/** RE2 names a script or a category without saying which it is. */
const PROPERTY_KEY = /\{(?:sc|Script|gc|General_Category)=/g;

export type Span = [start: number, end: number];

export interface MatchingOptions {
  ignoreCase?: boolean;
  wholeWord?: boolean;
}

export interface Engine {
  test(line: string): boolean;
  /** The first match that starts at `from` or later, in UTF-16 units. */
  find(line: string, from: number): Span | undefined;
}

export function compile(source: string, flags: string, { ignoreCase }: MatchingOptions): RegExp {
  return new RegExp(source, `${flags}gu${ignoreCase ? "i" : ""}`);
}

export class BacktrackingEngine implements Engine {
  private readonly regex: RegExp;

  constructor(source: string, options: MatchingOptions) {
    const whole = options.wholeWord ? `(?<![${WORD_CHARACTERS}])(?:${source})(?![${WORD_CHARACTERS}])` : source;
    this.regex = compile(whole, "s", options);
  }

  test(line: string): boolean {
    return this.find(line, 0) !== undefined;
  }

  find(line: string, from: number): Span | undefined {
    this.regex.lastIndex = from;
    for (let match = this.regex.exec(line); match; match = this.regex.exec(line)) {
      if (!isPairAt(line, match.index - 1)) return [match.index, this.regex.lastIndex];
      // V8 also finds empty matches between the halves of a surrogate pair.
      this.regex.lastIndex = match.index + 1;
    }
    return undefined;
  }
}

export class LinearEngine implements Engine {
  /** At most so many steps for a character. */
  readonly size: number;

  private constructor(
    private readonly regex: RE2JS,
    private readonly ignoresCase: boolean,
  ) {
    this.size = regex.programSize();
  }

  /** Null for a pattern that RE2 has no equal of. */
  static of(
    { source, isExact }: LoosePattern,
    { ignoreCase = false, wholeWord }: MatchingOptions,
  ): LinearEngine | null {
    const group = `(${source.replace(PROPERTY_KEY, "{")})`;
    const whole = wholeWord ? `(?:^|[^${WORD_CHARACTERS}])${group}(?:$|[^${WORD_CHARACTERS}])` : group;
    try {
      return isExact
        ? new LinearEngine(RE2JS.compile(whole, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0), ignoreCase)
        : null;
    } catch (error) {
      if (error instanceof RE2JSException) return null;
      throw error;
    }
  }

  test(line: string): boolean {
    return this.regex.test(this.prepared(line));
  }

  find(line: string, from: number): Span | undefined {
    // Saying whether it matches takes a tenth of the time of saying where.
    if (from === 0 && !this.test(line)) return undefined;
    const matcher = this.regex.matcher(this.prepared(line));
    return matcher.find(from) ? [matcher.start(1), matcher.end(1)] : undefined;
  }

  /** When case is ignored, V8's `\b` takes the long s and the Kelvin sign for the letters that they fold to. */
  private prepared(line: string): string {
    return this.ignoresCase ? line.replaceAll("\u017f", "s").replaceAll("\u212a", "k") : line;
  }
}
