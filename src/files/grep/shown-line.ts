// A matching line as an answer has it: in code points, and cut down if it is long.

import { MAX_SHOWN_LINE_CHARACTERS } from "../../../protocol/limits.ts";
import type { Span } from "../patterns/engines.ts";
import type { MatchedLine } from "../patterns/line-pattern.ts";
import { isPairAt } from "../patterns/lines.ts";
import { detached } from "../values/byte-strings.ts";
import { costOfLength, spend } from "../work/pacing.ts";

/** So much of a long line is shown before its first match. */
const LEAD_CHARACTERS = 200;
const SURROGATE = /[\ud800-\udfff]/;

export interface ShownLine {
  text: string;
  ranges: Span[];
  column?: number;
}

export function shown({ text, ranges }: MatchedLine): ShownLine {
  let start = 0;
  let end = forward(text, 0, MAX_SHOWN_LINE_CHARACTERS);
  const isCut = end < text.length;
  if (isCut) {
    end = forward(text, backward(text, ranges[0][0], LEAD_CHARACTERS), MAX_SHOWN_LINE_CHARACTERS);
    start = backward(text, end, MAX_SHOWN_LINE_CHARACTERS);
  }
  const part = text.slice(start, end);
  const inPart = codePointCounter(part);
  return {
    text: detached(part),
    ranges: ranges
      .filter(([from, to]) => from < to && from < end)
      .map(([from, to]) => [inPart(from - start), inPart(Math.min(to, end) - start)]),
    column: isCut ? codePointCounter(text)(start) : undefined,
  };
}

/** For a line of context. */
export function startOf(line: string): string {
  return detached(line.slice(0, forward(line, 0, MAX_SHOWN_LINE_CHARACTERS)));
}

/** The position so many code points on, or the end. */
function forward(text: string, from: number, count: number): number {
  if (text.length - from <= count) return text.length;
  let at = from;
  for (let left = count; left > 0 && at < text.length; left--) at += isPairAt(text, at) ? 2 : 1;
  return at;
}

function backward(text: string, from: number, count: number): number {
  let at = from;
  for (let left = count; left > 0 && at > 0; left--) at -= isPairAt(text, at - 2) ? 2 : 1;
  return at;
}

/** Turns positions, which must not go down, from UTF-16 units into code points. */
function codePointCounter(text: string): (position: number) => number {
  spend(costOfLength(text.length));
  if (!SURROGATE.test(text)) return (position) => position;
  let at = 0;
  let count = 0;
  return (position) => {
    for (; at < position; count++) at += isPairAt(text, at) ? 2 : 1;
    return count;
  };
}
