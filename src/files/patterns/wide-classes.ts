// V8 spells a class with characters beyond U+FFFF as a choice among surrogate pairs. Where several such choices follow
// one another it tries to look through all their combinations while it compiles, which can take seconds that no timeout ends.

import { type AST, visitRegExpAST } from "@eslint-community/regexpp";
import type { ParsedPattern } from "./syntax.ts";

/** Classes such as `.` and `\W` have few choices, so this many of them make few combinations. */
const MAX_PLAIN_CLASSES = 12;
const MAX_COPIES = 3;
const MAY_HAVE_MANY_PAIRS = /\\[pPu]|[\ud800-\udfff]/;

/** Whether its classes should be hidden from V8's optimizer. */
export function hasWideClasses({ tree }: ParsedPattern): boolean {
  const classes = classesOf(tree);
  const wide = classes.filter((each) => !("negate" in each) || each.negate);
  const count = wide.reduce((sum, each) => sum + copiesOf(each), 0);
  return count > MAX_PLAIN_CLASSES || classes.some(({ raw }) => MAY_HAVE_MANY_PAIRS.test(raw));
}

/** V8 writes out the first rounds of a count. */
function copiesOf({ parent }: AST.Node): number {
  if (!parent) return 1;
  const rounds = parent.type !== "Quantifier" ? 1 : Number.isFinite(parent.max) ? parent.max : parent.min + 1;
  return Math.min(rounds, MAX_COPIES) * copiesOf(parent);
}

/** The same as the class, behind a lookahead, where the optimizer stops. */
export function hidden(characterClass: string): string {
  return `(?:(?=${characterClass})[^])`;
}

export function withClassesHidden({ source, tree }: ParsedPattern): string {
  return classesOf(tree).reduceRight(
    (rest, { start, end, raw }) => rest.slice(0, start) + hidden(raw) + rest.slice(end),
    source,
  );
}

function classesOf(tree: AST.Pattern): AST.Node[] {
  const classes: AST.Node[] = [];
  visitRegExpAST(tree, {
    onCharacterClassEnter: (node) => classes.push(node),
    onCharacterSetEnter: (node) => node.parent.type === "CharacterClass" || classes.push(node),
  });
  return classes;
}
