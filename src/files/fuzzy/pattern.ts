import { ProtocolError } from "../../../protocol/errors.ts";
import { MAX_FUZZY_QUERY_CHARACTERS } from "../../../protocol/limits.ts";
import { skipCodePoints } from "../values/unicode.ts";
import { scratchLetters } from "./letters.ts";

/** Letters that must appear in order. */
export interface Part {
  folded: Int32Array;
  spellings: Int32Array;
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
  const words = query.split(/\s+/).filter((word) => word !== "");
  return { parts: words.map(partOf), phrase: partOf(words.join(" ")) };
}

function partOf(text: string): Part {
  const { folded, spellings, length } = scratchLetters.read(text);
  return { folded: folded.slice(0, length), spellings: spellings.slice(0, length) };
}
