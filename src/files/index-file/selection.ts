// Checks a caller's values and matches against the type of an index or a key file.

import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import type { IndexValue, Match } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import type { Pairs, Selection } from "../pairs/pairs.ts";
import { literalPrefixOf } from "../values/glob.ts";
import { COMPARISONS, findPatternFault, SUBSTRING_CONDITIONS } from "../values/match.ts";
import { foldText, skipCodePoints } from "../values/unicode.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { Locator, PartLocator } from "./locators.ts";
import { narrow } from "./narrowing.ts";
import type { RunTree } from "./run-tree.ts";

/** Throws unless the pairs can have `text` as a part. */
export function checkPart(pairs: Pairs, text: string, field: string): void {
  const { kind } = pairs.domain;
  if (kind === "strings" || kind === "any") {
    checkValue(pairs, text, field);
    return;
  }
  const file = pairs.tree.file.disk.label;
  const message = `A substring search needs a string index, and "${file}" is not one. Ask for a value or a range instead.`;
  throw new ProtocolError("WrongFileKind", message, { file });
}

export function checkValue(pairs: Pairs, value: unknown, field: string): IndexValue {
  if (pairs.domain.accepts(value)) return value;
  throw invalidParameter(field, `must be ${pairs.domain.expected} for "${pairs.tree.file.disk.label}"`);
}

/** The pairs that meet a caller's match. It folds strings as the pairs do, unless it says otherwise. */
export function* selectChecked(pairs: Pairs, match: Match = {}): Task<Selection> {
  for (const condition of COMPARISONS) {
    if (match[condition] !== undefined) checkValue(pairs, match[condition], `match.${condition}`);
  }
  for (const condition of SUBSTRING_CONDITIONS) {
    if (match[condition] !== undefined) checkPart(pairs, match[condition], `match.${condition}`);
  }
  if (match.glob !== undefined) checkPart(pairs, literalPrefixOf(match.glob), "match.glob");
  if (match.regex !== undefined) checkPart(pairs, "", "match.regex");
  const fault = findPatternFault(match);
  if (fault) throw invalidParameter(`match.${fault.field}`, fault.problem);
  for (const [position, operand] of match.in?.entries() ?? []) {
    if (!pairs.domain.accepts(operand)) checkValue(pairs, operand, `match.in[${position}]`);
    if (isPauseDue(TREE_STEP_COST)) yield;
  }

  const { domain, folding } = pairs;
  // Base64 and decimal strings are not text.
  const isText = domain.kind !== undefined;
  const ignoreCase = isText && (match.ignoreCase ?? folding.ignoreCase);
  const ignoreAccents = isText && (match.ignoreAccents ?? folding.ignoreAccents);
  const locator = domain.kind === "any" ? new PartLocator(pairs as RunTree) : new Locator(pairs);
  // V8 gives each spread that gains members a shape of its own, which slows every use of it.
  return yield* narrow(locator, Object.assign({}, match, { ignoreCase, ignoreAccents }));
}

/** The strings that have `part` at `position`, counted from 1 in code points. */
export function selectAtPosition(pairs: Pairs, part: string, position: number): Selection {
  checkPart(pairs, part, "value");
  const wanted = foldText(part, pairs.folding);
  const test = (value: IndexValue): boolean => {
    const rest = typeof value === "string" ? skipCodePoints(value, position - 1) : undefined;
    return rest !== undefined && foldText(rest, pairs.folding).startsWith(wanted);
  };
  return { ranges: [pairs.whole], test };
}
