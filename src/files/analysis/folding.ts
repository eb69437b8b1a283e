// Searches compare text without the differences that people do not type. Text indexes store the result, so a change
// here is a change of the file format.

import { isAscii } from "../unicode/ascii.ts";
import { foldCase, lowerCase } from "../unicode/case.ts";
import { normalize } from "../unicode/normalization.ts";
import { ARABIC_HEBREW_AND_SYRIAC, LATIN_AND_GREEK, MARKS } from "../unicode/tables.ts";
import { characterEnd, classOf, DECORATION, DIGIT } from "./characters.ts";

const INVISIBLE = new RegExp(`${DECORATION.source}|\\u200c`, "gu");
/** As dictionaries put them on Cyrillic vowels. */
const STRESS_MARKS = /[\u0300\u0301]/g;
/** The longest that a compatibility form may be spelled out, as "ffi" is. Longer ones are whole phrases. */
const MAX_SPELLED_OUT = 3;

/** What Unicode does not decompose, by what is typed for it. */
const TYPED_FOR: Record<string, string> = {
  ae: "æ",
  b: "ɓ",
  d: "đðɗɖ",
  e: "əɛ",
  h: "ħ",
  i: "ı",
  k: "ƙ",
  l: "ł",
  n: "ŋ",
  o: "øɔ",
  oe: "œ",
  t: "ŧ",
  th: "þ",
  е: "ё",
  ا: "ٱ",
  ي: "ىی",
  ك: "ک",
  ه: "ة",
  "'": "‘’ʻʼ´׳",
  '"': "“”„״",
  "-": "‐–—−",
};
const TYPED = new Map(Object.entries(TYPED_FOR).flatMap(([typed, forms]) => [...forms].map((form) => [form, typed])));

const MAX_REMEMBERED = 16_384;
const remembered = new Map<string, string>();

/**
 * What one character (see `characterEnd`) is compared by. That is nothing for an invisible one, and at most three code
 * points for each of its own.
 */
export function foldCharacter(character: string): string {
  let folded = remembered.get(character);
  if (folded === undefined) {
    folded = Array.from(foldCase(withoutMarks(plainForm(character))), typedFor).join("");
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    // A copy, since a slice would keep its whole text alive.
    remembered.set([...character].join(""), folded);
  }
  return folded;
}

/** Folds each character. */
export function fold(text: string): string {
  if (isAscii(text)) return foldCase(text);
  let folded = "";
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = characterEnd(text, start);
    folded += foldCharacter(text.slice(start, end));
  }
  return folded;
}

/** In lower case and of ordinary width, but with its accents, which stemmers need. */
export function spellingOf(word: string): string {
  return lowerCase(normalize(word.replace(INVISIBLE, ""), "NFKC"));
}

function typedFor(form: string): string {
  return TYPED.get(form) ?? (classOf(form.codePointAt(0) as number) === DIGIT ? asciiDigitFor(form) : form);
}

/** Unicode has each script's digits in a row from 0 to 9, and some rows follow one another. */
function asciiDigitFor(digit: string): string {
  const codePoint = digit.codePointAt(0) as number;
  let first = codePoint;
  while (classOf(first - 1) === DIGIT) first--;
  return String((codePoint - first) % 10);
}

function plainForm(character: string): string {
  const visible = character.replace(INVISIBLE, "");
  const plain = normalize(visible, "NFKC");
  const isFit = plain.length <= MAX_SPELLED_OUT * visible.length && (plain === " " || !plain.includes(" "));
  return isFit ? plain : visible;
}

function withoutMarks(character: string): string {
  if (!hasOptionalMarks(character.codePointAt(0) ?? 0)) return character.replace(STRESS_MARKS, "");
  return [...normalize(character, "NFD")].filter((point) => !MARKS.occursIn(point)).join("");
}

/** In these scripts marks are accents or optional vowels. In others, such as Devanagari and kana, they tell words apart. */
function hasOptionalMarks(codePoint: number): boolean {
  return LATIN_AND_GREEK.has(codePoint) || ARABIC_HEBREW_AND_SYRIAC.has(codePoint);
}
