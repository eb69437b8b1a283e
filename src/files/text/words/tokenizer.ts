import { spend } from "../../pacing.ts";
import { foldText } from "../../values/unicode.ts";
import type { TokenizerName } from "../settings.ts";
import { after, classAt, classOfUnit, DIGIT, LOWER, MARK, UNSPACED, UPPER } from "./characters.ts";

/** A longer run of letters counts as several words, so that every term fits in a key. */
const MAX_WORD_UNITS = 255;
/** An unspaced character is cut off from further marks here. */
const MAX_CHARACTER_UNITS = 16;
const BATCH_UNITS = 1024;
/** With what the reader of the tokens does to each. */
const COST_PER_UNIT = 2;
/** The top six bits of the first unit of a pair. */
const HIGH_SURROGATE = 0xd800 >> 10;
const FOLDING = { ignoreCase: true, ignoreAccents: true };
const VARIATION_SELECTORS = /\p{Variation_Selector}/gu;

/** An unspaced character's term is itself, this, and the next character if that is unspaced too. */
export const PAIR_SEPARATOR = " ";

export interface Token {
  /** What the index files it under. */
  term: string;
  /** Its place in the text, in UTF-16 units. */
  start: number;
  end: number;
  /** Its place among the text's words. A whole name spans the words inside it; any other token is one word. */
  from: number;
  to: number;
}

/**
 * A text's tokens in one or more batches of bounded cost, in order of `to`.
 * A name follows its words, and is in their batch.
 */
export function* tokenize(text: string, tokenizer: TokenizerName): Iterable<Token[]> {
  const scanner = new Scanner(text, tokenizer === "code");
  let at = 0;
  do {
    at = scanner.scan(at, at + BATCH_UNITS);
    yield scanner.takeTokens();
  } while (at < text.length);
}

/** Its methods take the offset at which to start, and answer the one they have reached. */
class Scanner {
  private tokens: Token[] = [];
  private position = 0;

  constructor(
    private readonly text: string,
    private readonly isCode: boolean,
  ) {}

  takeTokens(): Token[] {
    const { tokens } = this;
    this.tokens = [];
    return tokens;
  }

  scan(start: number, softEnd: number): number {
    const { text } = this;
    const end = Math.min(softEnd, text.length);
    let at = start;
    while (at < end) {
      const kind = classAt(text, at);
      if (kind >= DIGIT) at = this.isCode ? this.scanName(at) : this.scanWord(at);
      else if (kind === UNSPACED) at = this.scanUnspaced(at);
      else at++;
    }
    spend(COST_PER_UNIT * (at - start));
    return at;
  }

  /** Pairs find a word anywhere in a sentence, and need no dictionary that could differ between two readers. */
  private scanUnspaced(start: number): number {
    const end = this.characterEnd(start);
    const next = classAt(this.text, end) === UNSPACED ? this.fold(end, this.characterEnd(end)) : "";
    this.add(this.fold(start, end) + PAIR_SEPARATOR + next, start, end, this.position++);
    return end;
  }

  /** Words that underscores join. */
  private scanName(start: number): number {
    const { text, position } = this;
    const firstEnd = this.scanWord(start);
    let end = firstEnd;
    for (let next = end; next - start < MAX_WORD_UNITS && text[next] === "_"; ) {
      if (classAt(text, ++next) >= DIGIT) next = end = this.scanWord(next);
    }
    if (end > firstEnd && end - start <= MAX_WORD_UNITS) {
      this.add(this.fold(start, end).replaceAll("_", ""), start, end, position);
    }
    return end;
  }

  private scanWord(start: number): number {
    const { text, position } = this;
    const limit = Math.min(start + MAX_WORD_UNITS, text.length);
    let end = start;
    let allUnits = 0;
    let highestClass = 0;
    while (end < limit) {
      const unit = text.charCodeAt(end);
      const kind = classOfUnit(unit, text, end);
      if (kind < MARK) break;
      allUnits |= unit;
      if (kind > highestClass) highestClass = kind;
      end += unit >> 10 === HIGH_SURROGATE ? 2 : 1;
    }
    const isAscii = allUnits < 0x80;
    const hasUpper = highestClass === UPPER;
    if (this.isCode && hasUpper) this.scanHumps(start, end);
    if (this.position === position) this.position++;
    const word = isAscii ? text.slice(start, end) : this.fold(start, end);
    this.add(isAscii && hasUpper ? word.toLowerCase() : word, start, end, position);
    return end;
  }

  /** The parts of a word such as `parseHTTPHeader`, if it has several. */
  private scanHumps(start: number, end: number): void {
    const { text } = this;
    let hump = start;
    let previous = classAt(text, start);
    for (let at = after(text, start); at < end; at = after(text, at)) {
      const kind = classAt(text, at);
      if (kind === UPPER && (previous !== UPPER || classAt(text, this.characterEnd(at)) === LOWER)) {
        this.add(this.fold(hump, at), hump, at, this.position++);
        hump = at;
      }
      if (kind !== MARK) previous = kind;
    }
    if (hump > start) this.add(this.fold(hump, end), hump, end, this.position++);
  }

  /** A character is a code point with the marks that follow it. */
  private characterEnd(start: number): number {
    let end = after(this.text, start);
    while (end - start < MAX_CHARACTER_UNITS && classAt(this.text, end) === MARK) end = after(this.text, end);
    return end;
  }

  private fold(start: number, end: number): string {
    return foldText(this.text.slice(start, end).replace(VARIATION_SELECTORS, ""), FOLDING);
  }

  private add(term: string, start: number, end: number, from: number): void {
    this.tokens.push({ term, start, end, from, to: this.position });
  }
}
