import { characterTextAt, describeCharacter, Kind, kindOf } from "./characters.ts";

/** In UTF-16 units. A longer string is read in pieces, and only the first is ranked. */
export const PIECE_LENGTH = 512;
/** Folding makes at most three code points of one. */
const CAPACITY = 3 * PIECE_LENGTH;

const ASCII_KINDS = Uint8Array.from({ length: 128 }, (_, code) => kindOf(String.fromCharCode(code)));
const LOWER_CASE_BIT = 0x20;

export function foldAscii(code: number): number {
  return ASCII_KINDS[code] === Kind.Upper ? code | LOWER_CASE_BIT : code;
}

export function isPathSeparator(code: number): boolean {
  return code === 0x2f || code === 0x5c;
}

/** A string as the code points it is compared by, and where its words start. One object serves string after string. */
export class Letters {
  length = 0;
  isAscii = true;
  /** Where a path's file name starts. Any other string is its own name. */
  nameStart = 0;
  readonly folded = new Int32Array(CAPACITY);
  readonly spellings = new Int32Array(CAPACITY);
  readonly kinds = new Uint8Array(CAPACITY);
  /** 1 at the first letter of a word, and at a separator: the places that a person skips to. */
  readonly isStart = new Uint8Array(CAPACITY);
  /** Unless all is ASCII: the code points of the string that each letter stands for. */
  private readonly origins = new Uint16Array(CAPACITY);
  private readonly originEnds = new Uint16Array(CAPACITY);

  /** The text is at most `PIECE_LENGTH` long. */
  read(text: string): this {
    this.isAscii = this.readAscii(text);
    if (!this.isAscii) this.readCharacters(text);
    return this;
  }

  /** Fills in `isStart` and `nameStart`, which a plain test for a match does not need. */
  findWords(): this {
    const { kinds, isStart, folded, length } = this;
    let previous: number = Kind.Separator;
    this.nameStart = 0;
    for (let at = 0; at < length; at++) {
      const kind = kinds[at];
      const next = at + 1 < length ? kinds[at + 1] : Kind.Separator;
      isStart[at] = startsWord(previous, kind, next) ? 1 : 0;
      if (kind === Kind.Separator && at + 1 < length && isPathSeparator(folded[at])) this.nameStart = at + 1;
      previous = kind;
    }
    return this;
  }

  originOf(letter: number): [start: number, end: number] {
    return this.isAscii ? [letter, letter + 1] : [this.origins[letter], this.originEnds[letter]];
  }

  get codePoints(): number {
    return this.length === 0 ? 0 : this.originOf(this.length - 1)[1];
  }

  private readAscii(text: string): boolean {
    const { folded, spellings, kinds } = this;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > 0x7f) return false;
      folded[at] = foldAscii(code);
      spellings[at] = code;
      kinds[at] = ASCII_KINDS[code];
    }
    this.length = text.length;
    return true;
  }

  private readCharacters(text: string): void {
    let length = 0;
    for (let at = 0, origin = 0; at < text.length; ) {
      const characterText = characterTextAt(text, at);
      const { folded, spelling, kind, codePoints } = describeCharacter(characterText);
      for (const code of folded) {
        this.folded[length] = code;
        this.spellings[length] = spelling;
        this.kinds[length] = kind;
        this.origins[length] = origin;
        this.originEnds[length++] = origin + codePoints;
      }
      at += characterText.length;
      origin += codePoints;
    }
    this.length = length;
  }
}

function startsWord(previous: number, kind: number, next: number): boolean {
  if (kind === Kind.Lower) return previous !== Kind.Lower && previous !== Kind.Upper;
  // The last capital of "HTTPServer" belongs to the next word.
  if (kind === Kind.Upper) return previous !== Kind.Upper || next === Kind.Lower;
  return kind !== previous || kind === Kind.Separator || kind === Kind.Ideograph;
}

/** The string being looked at. Like a cache address, it is never valid across a `yield`. */
export const subject = new Letters();
