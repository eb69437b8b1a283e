// How long a text may be for V8's matcher, which backtracks, to be done with it at once whatever it holds.

import type { AST } from "@eslint-community/regexpp";
import type { ParsedPattern } from "./syntax.ts";

/** The count below is far too high, so this is some tens of microseconds for a short text. */
const MAX_STEPS = 4_000_000;
const GROWTH = 1.25;

export function safeLengthOf({ source, tree }: ParsedPattern): number {
  const isSafe = (length: number): boolean =>
    (length + 1) * (source.length + 1) * pathsThrough(tree.alternatives, length) <= MAX_STEPS;
  let safe = -1;
  for (let length = 0; isSafe(length); length = Math.ceil(GROWTH * length + 8)) safe = length;
  return safe;
}

/** At most so many ways can be tried, from one place in a text of this length. */
function pathsThrough(alternatives: readonly AST.Alternative[], length: number): number {
  let paths = 0;
  for (const { elements } of alternatives) {
    paths += elements.reduce((product, element) => product * pathsOf(element, length), 1);
  }
  return paths;
}

function pathsOf(element: AST.Element, length: number): number {
  if ("alternatives" in element) return pathsThrough(element.alternatives, length);
  if (element.type === "Backreference") return length + 1;
  if (element.type !== "Quantifier") return 1;
  // Only the rounds up to `min` may take no character.
  const rounds = Math.min(element.max, element.min + length);
  return (rounds + 1) * pathsOf(element.element, length) ** rounds;
}
