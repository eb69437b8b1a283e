import { characterEnd, SEPARATOR } from "../analysis/characters.ts";
import { ASCII_FOLDED, ASCII_KINDS, COLON, describeCharacter, SLASH, startsWord } from "./characters.ts";

/** In UTF-16 units. A longer string is read in pieces, and only the first is ranked. */
export const PIECE_LENGTH = 512;
/** Folding makes at most three code points of one. */
const MAX_LETTERS = 3 * PIECE_LENGTH;

/** A string as the code points it is compared by, and where its words start. One object serves string after string. */
export class Letters {
  length = 0;
  codePoints = 0;
  isAscii = true;
  /** Where a path's file name starts. Any other string is its own name. */
  nameStart = 0;
  readonly folded = new Int32Array(MAX_LETTERS);
  readonly spellings = new Int32Array(MAX_LETTERS);
  readonly kinds = new Uint8Array(MAX_LETTERS);
  readonly isStart = new Uint8Array(MAX_LETTERS);
  /** Unless all is ASCII: the code points of the string that each letter stands for. */
  private readonly origins = new Uint16Array(MAX_LETTERS);
  private readonly originEnds = new Uint16Array(MAX_LETTERS);

  /** The text is at most `PIECE_LENGTH` long. */
  read(text: string): this {
    this.isAscii = this.readAscii(text);
    if (!this.isAscii) this.readCharacters(text);
    return this;
  }

  /** Fills in `isStart` and `nameStart`, which a plain test for a match does not need. */
  findWords(): this {
    const { kinds, isStart, folded, length } = this;
    let previous: number = SEPARATOR;
    this.nameStart = 0;
    for (let at = 0; at < length; at++) {
      const kind = kinds[at];
      const next = at + 1 < length ? kinds[at + 1] : SEPARATOR;
      isStart[at] = startsWord(previous, kind, next);
      if (folded[at] === SLASH && at + 1 < length) this.nameStart = at + 1;
      previous = kind;
    }
    return this;
  }

  /** The code points to highlight for a letter. Either half of "::" stands for both. */
  originOf(letter: number): [start: number, end: number] {
    const isPair = (at: number): boolean =>
      at >= 0 && at + 1 < this.length && this.spellings[at] === COLON && this.spellings[at + 1] === COLON;
    const first = isPair(letter - 1) ? letter - 1 : letter;
    const last = isPair(letter) ? letter + 1 : letter;
    return this.isAscii ? [first, last + 1] : [this.origins[first], this.originEnds[last]];
  }

  private readAscii(text: string): boolean {
    const { folded, spellings, kinds } = this;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > 0x7f) return false;
      folded[at] = ASCII_FOLDED[code];
      spellings[at] = code;
      kinds[at] = ASCII_KINDS[code];
    }
    this.length = this.codePoints = text.length;
    return true;
  }

  private readCharacters(text: string): void {
    let length = 0;
    let origin = 0;
    for (let at = 0; at < text.length; ) {
      const characterText = text.slice(at, characterEnd(text, at));
      const { folded, spelling, kind, codePoints } = describeCharacter(characterText);
      // An invisible character must not cut a highlight in two.
      if (folded.length === 0 && length > 0) this.originEnds[length - 1] += codePoints;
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
    this.codePoints = origin;
  }
}

/** The string being looked at. Like a cache address, it is never valid across a `yield`. */
export const scratchLetters = new Letters();
