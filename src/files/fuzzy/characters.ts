import { foldText } from "../values/unicode.ts";

/** The kinds of character that tell where words start. */
export const Kind = { Separator: 0, Lower: 1, Upper: 2, Digit: 3, Caseless: 4, Ideograph: 5 } as const;

/** A character as a reader sees it: a code point with the marks that follow it. */
export interface Character {
  /** The code points it is compared by. There may be several, as "ss" for "ß". */
  folded: number[];
  /** Tells its case and accents from those of other spellings. */
  spelling: number;
  kind: number;
  codePoints: number;
}

/** Marks, and the vowels and finals of a Korean syllable that is written in parts. */
const CONTINUATION = "[\\p{M}\\u1160-\\u11ff]";
const CHARACTER = new RegExp(`[^]${CONTINUATION}*`, "uy");
const INSIDE_CHARACTER = new RegExp(`^(?:${CONTINUATION}|[\\udc00-\\udfff])`, "u");
const KINDS: [RegExp, number][] = [
  [/^\p{Ll}/u, Kind.Lower],
  [/^[\p{Lu}\p{Lt}]/u, Kind.Upper],
  [/^\p{N}/u, Kind.Digit],
  [/^\p{Ideographic}/u, Kind.Ideograph],
  [/^\p{L}/u, Kind.Caseless],
];
const MAX_REMEMBERED = 8192;
const MAX_REMEMBERED_LENGTH = 8;

const remembered = new Map<string, Character>();

function kindOf(character: string): number {
  return KINDS.find(([pattern]) => pattern.test(character))?.[1] ?? Kind.Separator;
}

export const ASCII_KINDS = Uint8Array.from({ length: 0x80 }, (_, code) => kindOf(String.fromCharCode(code)));
export const ASCII_FOLDED = ASCII_KINDS.map((kind, code) => (kind === Kind.Upper ? code + 0x20 : code));

/** `startsWord` for every three kinds, at three bits each. */
const WORD_STARTS = Uint8Array.from({ length: 512 }, (_, kinds) => {
  const [previous, kind, next] = [kinds >> 6, (kinds >> 3) & 7, kinds & 7];
  if (kind === Kind.Lower) return Number(previous !== Kind.Lower && previous !== Kind.Upper);
  // The last capital of "HTTPServer" belongs to the next word.
  if (kind === Kind.Upper) return Number(previous !== Kind.Upper || next === Kind.Lower);
  return Number(kind !== previous || kind === Kind.Separator || kind === Kind.Ideograph);
});

/** 1 for the first letter of a word, and for a separator: the places that a person skips to. */
export function startsWord(previous: number, kind: number, next: number): number {
  return WORD_STARTS[(previous << 6) | (kind << 3) | next];
}

export function isPathSeparator(code: number): boolean {
  return code === 0x2f || code === 0x5c;
}

export function characterTextAt(text: string, at: number): string {
  CHARACTER.lastIndex = at;
  CHARACTER.test(text);
  return text.slice(at, CHARACTER.lastIndex);
}

export function isInsideCharacter(text: string, at: number): boolean {
  return INSIDE_CHARACTER.test(text.slice(at, at + 2));
}

export function describeCharacter(text: string): Character {
  let character = remembered.get(text);
  if (character) return character;
  const folded = foldText(text, { ignoreCase: true, ignoreAccents: true });
  character = {
    folded: Array.from(folded, (point) => point.codePointAt(0) as number),
    spelling: text.normalize("NFC").codePointAt(0) as number,
    kind: kindOf(text),
    codePoints: [...text].length,
  };
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  if (text.length <= MAX_REMEMBERED_LENGTH) remembered.set(text, character);
  return character;
}
