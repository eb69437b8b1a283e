import { randomBelow } from "../random.ts";

type Random = (bound: number) => number;

/** How a person might type a name, given its words in lower case. */
type Style = (words: string[], random: Random) => string;

export interface Trial {
  query: string;
  intended: string;
}

export interface TypoTrial extends Trial {
  /** The query without its typo. */
  correct: string;
}

const LONG_WORD = /^[a-z]{6,}$/;
const WORD = /[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g;
const MIN_QUERY_LENGTH = 3;

const STYLES = {
  /** `gefina` for `getFileName`. */
  abbreviation: (words, random) => words.map((word) => word.slice(0, 2 + random(3))).join(""),
  /** `gfname`. */
  initials: (words) => words.map((word, at) => (at < words.length - 1 ? word[0] : word)).join(""),
  /** `getfilen`. */
  beginning: (words) => words.join("").slice(0, Math.ceil(0.7 * words.join("").length)),
  /** `filename`. */
  "later words": (words, random) => words.slice(1 + random(Math.max(1, words.length - 2))).join(""),
  /** `name get`. */
  "two words": (words, random) => {
    const first = random(words.length);
    return `${words[first]} ${words[(first + 1 + random(words.length - 1)) % words.length]}`;
  },
  /** `gtflnm`. */
  "no vowels": (words) => words.map((word) => word[0] + word.slice(1).replace(/[aeiou]/g, "")).join(""),
  /** `tfilena`. */
  fragment: (words, random) => {
    const letters = words.join("");
    const length = Math.ceil(0.6 * letters.length);
    const start = random(letters.length - length + 1);
    return letters.slice(start, start + length);
  },
} satisfies Record<string, Style>;

type StyleName = keyof typeof STYLES;
export const STYLE_NAMES = Object.keys(STYLES) as StyleName[];

/** Of a path, a person types the file's name and at times its folder. */
function wordsOf(name: string, random: Random): string[] {
  const segments = name.split("/");
  const typed =
    segments.length === 1
      ? name
      : segments
          .slice(-1 - random(2))
          .join("/")
          .replace(/\.\w+$/, "");
  return (typed.match(WORD) ?? []).map((word) => word.toLowerCase());
}

/** Queries for random names of two words or more. */
export function drawTrials(names: string[], style: StyleName, count: number, seed: number): Trial[] {
  const random = randomBelow(seed);
  const trials: Trial[] = [];
  while (trials.length < count) {
    const intended = names[random(names.length)];
    const words = wordsOf(intended, random);
    const query = words.length < 2 ? "" : STYLES[style](words, random);
    if (query.length >= MIN_QUERY_LENGTH) trials.push({ query, intended });
  }
  return trials;
}

/** Each makes a typo at a place in a word, given some letter. */
const TYPOS: ((word: string, at: number, letter: string) => string)[] = [
  (word, at, letter) => word.slice(0, at) + letter + word.slice(at + 1),
  (word, at) => word.slice(0, at) + word.slice(at + 1),
  (word, at, letter) => word.slice(0, at) + letter + word.slice(at),
  (word, at) => word.slice(0, at) + word.slice(at + 1, at + 2) + word[at] + word.slice(at + 2),
];

/** Names typed in full, without separators or capitals, and with one typo in a word of six or more letters. */
export function drawTypos(names: string[], count: number, seed: number): TypoTrial[] {
  const random = randomBelow(seed);
  const trials: TypoTrial[] = [];
  while (trials.length < count) {
    const intended = names[random(names.length)];
    const words = wordsOf(intended, random);
    const position = random(Math.max(1, words.length));
    const word = words[position] ?? "";
    if (!LONG_WORD.test(word)) continue;
    const mistyped = TYPOS[trials.length % TYPOS.length](
      word,
      random(word.length),
      String.fromCharCode(0x61 + random(26)),
    );
    if (mistyped !== word)
      trials.push({ intended, correct: words.join(""), query: words.with(position, mistyped).join("") });
  }
  return trials;
}

/** The query after each key. */
export function keystrokesOf(query: string): string[] {
  return Array.from(query, (_, last) => query.slice(0, last + 1));
}
