import { ProtocolError } from "../../../protocol/errors.ts";
import { MAX_FUZZY_QUERY_CHARACTERS } from "../../../protocol/limits.ts";
import { LOWER, UNSPACED } from "../analysis/characters.ts";
import { MIN_TYPO_LETTERS } from "../analysis/typos.ts";
import { skipCodePoints } from "../values/unicode.ts";
import { scratchLetters } from "./letters.ts";

/** In a part that corrects a typo: it stands for any one letter. */
export const WILDCARD = -1;

/** Letters that must appear in order. */
export interface Part {
  folded: number[];
  spellings: number[];
  /** Whether it has letters enough to be found with a typo. */
  mayHaveTypo: boolean;
}

/** What a person typed. */
export interface Pattern {
  parts: Part[];
  /** The parts with single spaces between them, since a name may have spaces of its own. */
  phrase: Part;
}

export function parsePattern(query: string): Pattern {
  if (skipCodePoints(query, MAX_FUZZY_QUERY_CHARACTERS)) {
    const message = `A fuzzy query may have ${MAX_FUZZY_QUERY_CHARACTERS} characters at most. Shorten it.`;
    throw new ProtocolError("LimitExceeded", message, { field: "query", limit: "query" });
  }
  const words = query.split(/[^\S\ufeff]+/).filter((word) => partOf(word).folded.length > 0);
  // As one separator, "::" also finds a dot.
  return { parts: words.map((word) => partOf(word.replaceAll("::", ":"))), phrase: partOf(words.join(" ")) };
}

export function patternOf(parts: Part[]): Pattern {
  const joined = (list: "folded" | "spellings"): number[] => parts.flatMap((part) => [0x20, ...part[list]]).slice(1);
  const phrase =
    parts.length === 1 ? parts[0] : { folded: joined("folded"), spellings: joined("spellings"), mayHaveTypo: false };
  return { parts, phrase };
}

/** Whether `later` is what `earlier` becomes as more is typed. It then matches no string better than `earlier` does. */
export function isExtensionOf(later: Pattern, earlier: Pattern): boolean {
  const startsWith = (part: Part | undefined, { folded }: Part): boolean =>
    folded.every((letter, at) => part?.folded[at] === letter);
  return (
    startsWith(later.phrase, earlier.phrase) && earlier.parts.every((part, at) => startsWith(later.parts[at], part))
  );
}

function partOf(text: string): Part {
  const { folded, spellings, kinds, length } = scratchLetters.read(text);
  const letters = kinds.subarray(0, length).filter((kind) => kind >= LOWER || kind === UNSPACED);
  return {
    folded: Array.from(folded.subarray(0, length)),
    spellings: Array.from(spellings.subarray(0, length)),
    mayHaveTypo: letters.length >= MIN_TYPO_LETTERS,
  };
}
