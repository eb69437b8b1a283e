// The plain text that every match of a pattern has. It finds the lines worth matching, and the trigrams to look up.

import type { AST } from "@eslint-community/regexpp";

/** A line must have all of the literals, and meet one branch of each choice. */
export interface Needs {
  literals: string[];
  choices: Needs[][];
}

export function needsOf(alternatives: readonly AST.Alternative[]): Needs {
  const needs: Needs = { literals: [""], choices: [] };
  addGroup(alternatives, needs);
  return needs;
}

/** The last literal is open: it ends where the match has got to. */
function addGroup(alternatives: readonly AST.Alternative[], needs: Needs): void {
  if (alternatives.length === 1) {
    for (const element of alternatives[0].elements) addElement(element, needs);
    return;
  }
  needs.choices.push(alternatives.map((alternative) => needsOf([alternative])));
  needs.literals.push("");
}

function addElement(element: AST.Element, needs: Needs): void {
  const { literals } = needs;
  const character = soleCharacterOf(element);
  if (character !== undefined) {
    literals[literals.length - 1] += character;
  } else if (element.type === "Group" || element.type === "CapturingGroup") {
    addGroup(element.alternatives, needs);
  } else if (element.type === "Assertion") {
    // It takes no characters, so the open literal goes on behind it.
    if ("alternatives" in element && !element.negate) needs.choices.push([needsOf(element.alternatives)]);
  } else if (element.type === "Quantifier" && element.min > 0) {
    // The first round follows what is before it, and the last leads to what comes next.
    addElement(element.element, needs);
    literals.push(soleCharacterOf(element.element) ?? "");
  } else {
    literals.push("");
  }
}

function soleCharacterOf(node: AST.Node): string | undefined {
  if (node.type === "Character") return String.fromCodePoint(node.value);
  const isOfOne = node.type === "CharacterClass" && !node.negate && node.elements.length === 1;
  return isOfOne ? soleCharacterOf(node.elements[0]) : undefined;
}

/** Literals of which a line must have one. Of all such lists, it is the one whose shortest literal is longest. */
export function anyOf({ literals, choices }: Needs): string[] {
  const lists = [...literals.map((literal) => [literal]), ...choices.map((branches) => branches.flatMap(anyOf))];
  return lists.reduce((best, list) => (shortestOf(list) > shortestOf(best) ? list : best));
}

export function shortestOf(literals: readonly string[]): number {
  return Math.min(...literals.map(({ length }) => length));
}
