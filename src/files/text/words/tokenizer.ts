import type { TokenizerName } from "../../schema/text-settings.ts";
import { foldText } from "../../values/unicode.ts";
import { spend } from "../../work/pacing.ts";
import { ByteWriter } from "../bytes.ts";
import { DIGIT, LOWER, MARK, UNSPACED, UPPER } from "./characters.ts";
import { after, BATCH_UNITS, characterEnd, classAt, fillWindow, MAX_WORD_UNITS, units } from "./window.ts";

const FOLDING = { ignoreCase: true, ignoreAccents: true };
const FOLDING_COST = 20;
const LEFT_OUT = /[_\p{Variation_Selector}]/gu;
const COMPATIBILITY_IDEOGRAPHS = 0xf900;
const UNDERSCORE = 0x5f;
/** Set in the lower-case letters of ASCII, and in its digits. */
const LOWER_CASE_BIT = 0x20;
/** 0 for what is neither. */
const FOLDED_ASCII = new Uint8Array(0x80);
for (const unit of Buffer.from("0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")) {
  FOLDED_ASCII[unit] = unit | LOWER_CASE_BIT;
}

/** An unspaced character's term is itself, this, and the next character if that is unspaced too. */
export const PAIR_SEPARATOR = " ";

export interface Token {
  /** What the index files it under is UTF-8 in its batch's `terms`. Strings would double the time of indexing. */
  termStart: number;
  termEnd: number;
  /** Its place in the text, in UTF-16 units. */
  start: number;
  end: number;
  /** Its place among the text's words. A whole name spans the words inside it; any other token is one word. */
  from: number;
  to: number;
}

export interface Batch {
  /** In order of `to`. A name follows its words. */
  tokens: Token[];
  terms: Buffer;
}

/** Splits one text at a time. Its `scan` methods take an offset in the window, and answer the one they reach. */
export class Tokenizer {
  private readonly isCode: boolean;
  private readonly terms = new ByteWriter();
  private tokens: Token[] = [];
  private text = "";
  private windowStart = 0;
  private position = 0;

  constructor(name: TokenizerName) {
    this.isCode = name === "code";
  }

  /** One or more, each of bounded cost, and valid until the next. */
  *batchesOf(text: string): Iterable<Batch> {
    this.text = text;
    this.windowStart = 0;
    this.position = 0;
    do yield this.nextBatch();
    while (this.windowStart < text.length);
  }

  private nextBatch(): Batch {
    this.tokens = [];
    this.terms.length = 0;
    const end = Math.min(fillWindow(this.text, this.windowStart), BATCH_UNITS);
    let at = this.scanPlainWords(0, end);
    for (; at < end; at = this.scanPlainWords(at, end)) {
      const kind = classAt(at);
      if (kind >= DIGIT) at = this.isCode ? this.scanName(at) : this.scanWord(at);
      else if (kind === UNSPACED) at = this.scanUnspaced(at);
      else at++;
    }
    this.windowStart += at;
    spend(at);
    return { tokens: this.tokens, terms: this.terms.bytes };
  }

  /** A shortcut through ASCII, where most of the time would go. It stops at the first word that needs more care. */
  private scanPlainWords(first: number, end: number): number {
    const { terms, tokens, windowStart, isCode } = this;
    const source = units;
    const folded = FOLDED_ASCII;
    const bytes = terms.reserve(Math.max(0, end - first) + MAX_WORD_UNITS + 1);
    let termEnd = terms.length;
    for (let at = first; at < end; at++) {
      let unit = source[at];
      if (unit >= 0x80) return at;
      if (folded[unit] === 0) continue;
      const start = at;
      const termStart = termEnd;
      let allOfTheRest = LOWER_CASE_BIT;
      do {
        bytes[termEnd++] = folded[unit];
        unit = source[++at];
        if (unit >= 0x80) return start;
        if (folded[unit] === 0) break;
        allOfTheRest &= unit;
      } while (at - start <= MAX_WORD_UNITS);
      if (at - start > MAX_WORD_UNITS || (isCode && (unit === UNDERSCORE || allOfTheRest === 0))) return start;
      const from = this.position++;
      tokens.push({ termStart, termEnd, start: windowStart + start, end: windowStart + at, from, to: from + 1 });
      terms.length = termEnd;
      if (at >= end) return at;
    }
    return Math.max(first, end);
  }

  /** Pairs find a word anywhere in a sentence, and need no dictionary that could differ between two readers. */
  private scanUnspaced(start: number): number {
    const end = characterEnd(start);
    const next = classAt(end) === UNSPACED ? this.foldUnspaced(end, characterEnd(end)) : "";
    this.add(start, end, this.position++, this.foldUnspaced(start, end) + PAIR_SEPARATOR + next);
    return end;
  }

  /** Words that underscores join. */
  private scanName(start: number): number {
    const { position } = this;
    const firstEnd = this.scanWord(start);
    let end = firstEnd;
    for (let next = end; next - start < MAX_WORD_UNITS && units[next] === UNDERSCORE; ) {
      if (classAt(++next) >= DIGIT) next = end = this.scanWord(next);
    }
    if (end > firstEnd && end - start <= MAX_WORD_UNITS) this.add(start, end, position);
    return end;
  }

  private scanWord(start: number): number {
    const { position } = this;
    let end = after(start);
    while (end - start < MAX_WORD_UNITS && classAt(end) >= MARK) end = after(end);
    if (this.isCode) this.scanHumps(start, end);
    if (this.position === position) this.position++;
    this.add(start, end, position);
    return end;
  }

  /** The parts of a word such as `parseHTTPHeader`, if it has several. */
  private scanHumps(start: number, end: number): void {
    let hump = start;
    let previous = classAt(start);
    for (let at = after(start); at < end; at = after(at)) {
      const kind = classAt(at);
      if (kind === UPPER && (previous !== UPPER || classAt(characterEnd(at)) === LOWER)) {
        this.add(hump, at, this.position++);
        hump = at;
      }
      if (kind !== MARK) previous = kind;
    }
    if (hump > start) this.add(hump, end, this.position++);
  }

  private add(start: number, end: number, from: number, term?: string): void {
    const { terms, windowStart } = this;
    const termStart = terms.length;
    if (term !== undefined || !this.appendAscii(start, end)) terms.appendText(term ?? this.fold(start, end));
    const termEnd = terms.length;
    this.tokens.push({
      termStart,
      termEnd,
      start: windowStart + start,
      end: windowStart + end,
      from,
      to: this.position,
    });
  }

  /** Appends what `fold` would give, unless the word is not all ASCII. */
  private appendAscii(start: number, end: number): boolean {
    const bytes = this.terms.reserve(end - start);
    let { length } = this.terms;
    for (let at = start; at < end; at++) {
      if (units[at] >= 0x80) return false;
      if (units[at] !== UNDERSCORE) bytes[length++] = units[at] | LOWER_CASE_BIT;
    }
    this.terms.length = length;
    return true;
  }

  private foldUnspaced(start: number, end: number): string {
    const hasOneSpelling = end === start + 1 && units[start] < COMPATIBILITY_IDEOGRAPHS;
    return hasOneSpelling ? this.slice(start, end) : this.fold(start, end);
  }

  private fold(start: number, end: number): string {
    spend(FOLDING_COST);
    return foldText(this.slice(start, end).replace(LEFT_OUT, ""), FOLDING);
  }

  private slice(start: number, end: number): string {
    return this.text.slice(this.windowStart + start, this.windowStart + end);
  }
}
