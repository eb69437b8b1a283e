import type { TokenizerName } from "../schema/text-settings.ts";
import { spend } from "../work/pacing.ts";
import { characterEnd, DIGIT, EMOJI, LOWER, MARK, startsPart, UNSPACED, UPPER } from "./characters.ts";
import { fold, foldCharacter } from "./folding.ts";
import { formOf, PLAIN, SIGN_NUMBERS } from "./forms.ts";
import { COMPOUND, PAIR, PAIR_SEPARATOR, PICTURE, RESPELLED, SIGNED, TokenBatch, WORD } from "./tokens.ts";
import { after, BATCH_UNITS, classAt, fillWindow, MAX_WORD_UNITS, units } from "./window.ts";

const FOLDING_COST = 20;
const UNDERSCORE = 0x5f;
const DOT = 0x2e;
const ZERO_WIDTH_JOINER = 0x200d;
const MAX_EMOJI_UNITS = 32;
const FLAG = /^[\u{1f1e6}-\u{1f1ff}]{2}/u;

const unitsOf = (characters: string): Set<number> => new Set(Array.from(characters, (each) => each.charCodeAt(0)));
/** Persian puts a zero-width non-joiner where English has a hyphen, and people leave it out just as often. */
const HYPHENS = unitsOf("-\u2010\u2011\uff0d\u200c");
const PLUS_SIGNS = unitsOf("+＋");
const SHARP_SIGNS = unitsOf("#＃♯");
const APOSTROPHES = unitsOf("'‘’ʻʼ´׳＇");
const JOINERS = /[-_\u2010\u2011\uff0d'‘’ʻʼ´׳＇]/g;
/** Without their apostrophes these are other words, which people search for. */
const UNJOINED_CONTRACTIONS = new Set([
  ..."i'll he'll she'll we'll i'd she'd we'd we're".split(" "),
  ..."l'a l'air l'an l'arme l'est l'ion l'ire l'une d'os m'a m'en n'est t'a t'en".split(" "),
]);
const VERSION_START = /^[vV]\d+\.\d/;

/** Set in the lower-case letters of ASCII, and in its digits. */
const LOWER_CASE_BIT = 0x20;
/** 0 for what is neither a letter nor a digit. */
const FOLDED_ASCII = new Uint8Array(0x80);
for (const unit of Buffer.from("0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")) {
  FOLDED_ASCII[unit] = unit | LOWER_CASE_BIT;
}
/** 1 for what may tie a word to more. */
const TIES_ASCII = FOLDED_ASCII.map(
  (_, unit) => +[HYPHENS, APOSTROPHES, PLUS_SIGNS, SHARP_SIGNS].some((set) => set.has(unit)),
);

/** A token's text as one word. */
export function withoutJoiners(text: string): string {
  return text.replace(JOINERS, "");
}

/** Splits and folds one text at a time. Its `scan` methods take an offset in the window, and answer the one they reach. */
export class Tokenizer {
  private readonly isCode: boolean;
  private readonly batch = new TokenBatch();
  private text = "";
  private windowStart = 0;
  private position = 0;

  constructor(name: TokenizerName) {
    this.isCode = name === "code";
  }

  /** One or more, each of bounded cost, and valid until the next. */
  *batchesOf(text: string): Iterable<TokenBatch> {
    this.text = text;
    this.windowStart = 0;
    this.position = 0;
    do yield this.nextBatch();
    while (this.windowStart < text.length);
  }

  private nextBatch(): TokenBatch {
    this.batch.tokens = [];
    this.batch.terms.length = 0;
    const end = Math.min(fillWindow(this.text, this.windowStart), BATCH_UNITS);
    let at = this.scanPlainWords(0, end);
    for (; at < end; at = this.scanPlainWords(at, end)) {
      const kind = classAt(at);
      if (kind >= DIGIT) at = this.scanJoined(at);
      else if (kind === UNSPACED) at = this.scanUnspaced(at);
      else if (kind === EMOJI) at = this.scanEmoji(at);
      else at = after(at);
    }
    this.windowStart += at;
    spend(at);
    return this.batch;
  }

  /** A shortcut through ASCII, where most of the time would go. It stops at the first word that needs more care. */
  private scanPlainWords(first: number, end: number): number {
    const { text, windowStart, isCode } = this;
    const { terms, tokens } = this.batch;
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
      if (at - start > MAX_WORD_UNITS || TIES_ASCII[unit] === 1) return start;
      if (isCode && (unit === UNDERSCORE || allOfTheRest === 0)) return start;
      const mayBeVersion = unit === DOT && classAt(at - 1) === DIGIT && classAt(start) !== DIGIT;
      if (mayBeVersion) return start;
      const mayHaveSign = start === 0 || SIGN_NUMBERS[source[start - 1] & 0x7f] !== PLAIN;
      const from = this.position++;
      tokens.push({
        kind: WORD,
        termStart,
        termEnd,
        start: windowStart + start,
        end: windowStart + at,
        from,
        to: from + 1,
        form: mayHaveSign ? formOf(text, windowStart + start, start, at) : PLAIN,
      });
      terms.length = termEnd;
      if (at >= end) return at;
    }
    return Math.max(first, end);
  }

  /** Pairs find a word anywhere in a sentence, and need no dictionary that could differ between two readers. */
  private scanUnspaced(start: number): number {
    const end = this.characterEnd(start);
    const next = classAt(end) === UNSPACED ? foldCharacter(this.slice(end, this.characterEnd(end))) : "";
    this.add(PAIR, start, end, this.position++, PLAIN, foldCharacter(this.slice(start, end)) + PAIR_SEPARATOR + next);
    return end;
  }

  /** Several code points may show as one picture: the two letters of a flag, or emoji with joiners between them. */
  private scanEmoji(start: number): number {
    let end = this.characterEnd(FLAG.test(this.slice(start, start + 4)) ? after(start) : start);
    while (end - start < MAX_EMOJI_UNITS && units[end - 1] === ZERO_WIDTH_JOINER && classAt(end) === EMOJI) {
      end = this.characterEnd(end);
    }
    this.add(PICTURE, start, end, this.position);
    return end;
  }

  /** Names that hyphens or apostrophes join. A name may end a run of one kind and start one of the other, as in `l'e-mail`. */
  private scanJoined(first: number): number {
    let start = first;
    let { position } = this;
    let end = this.scanName(first);
    while (end - first < MAX_WORD_UNITS && (isJoinedAt(end, HYPHENS) || isJoinedAt(end, APOSTROPHES))) {
      const joiners = HYPHENS.has(units[end]) ? HYPHENS : APOSTROPHES;
      const [runStart, runPosition] = [start, position];
      do {
        start = end + 1;
        position = this.position;
        end = this.scanName(start);
      } while (end - first < MAX_WORD_UNITS && isJoinedAt(end, joiners));
      if (end - runStart > MAX_WORD_UNITS) break;
      if (joiners === HYPHENS) this.add(COMPOUND, runStart, end, runPosition);
      else if (!UNJOINED_CONTRACTIONS.has(fold(this.slice(runStart, end))))
        this.add(RESPELLED, runStart, end, runPosition);
    }
    return end;
  }

  /** In code, words that underscores join. */
  private scanName(start: number): number {
    const { position } = this;
    const firstEnd = this.scanWord(start, true);
    let end = firstEnd;
    for (let next = end; this.isCode && next - start < MAX_WORD_UNITS && units[next] === UNDERSCORE; ) {
      if (classAt(++next) >= DIGIT) next = end = this.scanWord(next, false);
    }
    if (end > firstEnd && end - start <= MAX_WORD_UNITS)
      this.add(WORD, start, end, position, this.formOf(start, end, true));
    return end;
  }

  /** The later words of a name need no form, since the whole name has one. */
  private scanWord(start: number, startsName: boolean): number {
    const { position } = this;
    let end = after(start);
    while (end - start < MAX_WORD_UNITS && classAt(end) >= MARK) end = after(end);
    if (this.isCode) this.scanParts(start, end);
    if (this.position === position) this.position++;
    // `v2.4` is also `2.4`.
    const isVersion = units[end] === DOT && VERSION_START.test(this.slice(start, end + 2));
    if (isVersion) this.add(RESPELLED, start, end, position, PLAIN, this.fold(start + 1, end));
    this.add(WORD, start, end, position, startsName ? this.formOf(start, end, false) : PLAIN);
    const signs = signsAfter(start, end);
    if (signs) this.add(SIGNED, start, end + signs.length, position, PLAIN, this.fold(start, end) + signs);
    return end;
  }

  /**
   * The parts of a word such as `parseHTTPHeader`, if it has several. Capitals may be a part by themselves, as here, or
   * belong to a neighbour, as in `URLs`, `OAuth` and `MySQL`. Nothing tells which, so each reading is a token.
   */
  private scanParts(start: number, end: number): void {
    let lastPart = start;
    let part = start;
    let previous = classAt(start);
    let followsCapitals = false;
    const addPart = (partEnd: number): void => {
      const isCapitals = previous === UPPER;
      this.add(WORD, part, partEnd, this.position++);
      const isWholeWord = lastPart === start && partEnd === end;
      if (part > start && (isCapitals || followsCapitals) && !isWholeWord) {
        this.add(WORD, lastPart, partEnd, this.position - 2);
      }
      followsCapitals = isCapitals;
      lastPart = part;
      part = partEnd;
    };
    for (let at = after(start); at < end; at = after(at)) {
      const kind = classAt(at);
      if (kind === UPPER && startsPart(previous, kind, classAt(this.characterEnd(at)))) addPart(at);
      if (kind !== MARK) previous = kind;
    }
    if (part > start) addPart(end);
  }

  private add(kind: number, start: number, end: number, from: number, form = PLAIN, term?: string): void {
    const { batch, windowStart } = this;
    const termStart = batch.terms.length;
    if (term !== undefined || !this.appendAscii(start, end)) batch.appendTerm(term ?? this.fold(start, end));
    batch.tokens.push({
      kind,
      termStart,
      termEnd: batch.terms.length,
      start: windowStart + start,
      end: windowStart + end,
      from,
      to: this.position,
      form,
    });
  }

  /** Appends what `fold` would give, unless the word is not all ASCII. */
  private appendAscii(start: number, end: number): boolean {
    const { terms } = this.batch;
    const bytes = terms.reserve(end - start);
    let { length } = terms;
    for (let at = start; at < end; at++) {
      if (units[at] >= 0x80) return false;
      if (FOLDED_ASCII[units[at]] !== 0) bytes[length++] = FOLDED_ASCII[units[at]];
    }
    terms.length = length;
    return true;
  }

  private fold(start: number, end: number): string {
    spend(FOLDING_COST);
    return fold(withoutJoiners(this.slice(start, end)));
  }

  private formOf(start: number, end: number, isUnderscored: boolean): number {
    return formOf(this.text, this.windowStart + start, start, end, isUnderscored);
  }

  private characterEnd(start: number): number {
    return characterEnd(this.text, this.windowStart + start) - this.windowStart;
  }

  private slice(start: number, end: number): string {
    return this.text.slice(this.windowStart + start, this.windowStart + end);
  }
}

/** Between digits a hyphen makes a range or a date, and an apostrophe a height. They join nothing there. */
function isJoinedAt(at: number, joiners: Set<number>): boolean {
  if (!joiners.has(units[at])) return false;
  const next = classAt(at + 1);
  return next > DIGIT || (next === DIGIT && classAt(at - 1) !== DIGIT);
}

/** The `++` of `C++` or the `#` of `F#`. After a longer word, or before another, `#` is only punctuation. */
function signsAfter(start: number, end: number): string | undefined {
  if (PLUS_SIGNS.has(units[end]) && PLUS_SIGNS.has(units[end + 1])) return "++";
  const isLetter = end === start + 1 && classAt(start) >= LOWER;
  return isLetter && SHARP_SIGNS.has(units[end]) && classAt(end + 1) < LOWER ? "#" : undefined;
}
