// Spells a pattern so that both V8 and RE2 can read it, and so that a match seldom runs on past the end of its line.

import type { AST } from "@eslint-community/regexpp";
import { escaped } from "./syntax.ts";

/** JavaScript's `\s` and `\S`, less the line feed. RE2's own know only ASCII. */
const SPACE = "\t\v-\r \xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff";
const NOT_SPACE =
  "\0-\b\x0e-\x1f!-\x9f\xa1-\u167f\u1681-\u1fff\u200b-\u2027\u202a-\u202e\u2030-\u205e\u2060-\u2fff\u3001-\ufefe\uff00-\u{10ffff}";

/** It matches every line that the pattern matches. */
export class LoosePattern {
  readonly source: string;
  /** It matches no others. That ends with a lookaround or a backreference, which RE2 does not have. */
  isExact = true;

  /** `wrap` is given each class. */
  constructor(
    { alternatives }: AST.Pattern,
    private readonly wrap: (characterClass: string) => string = String,
  ) {
    this.source = this.choiceOf(alternatives);
  }

  private choiceOf(alternatives: readonly AST.Alternative[]): string {
    return alternatives.map(({ elements }) => elements.map((element) => this.spell(element)).join("")).join("|");
  }

  private spell(element: AST.Element): string {
    switch (element.type) {
      case "Character":
        return escaped(element.value);
      case "Group":
      case "CapturingGroup":
        return `(?:${this.choiceOf(element.alternatives)})`;
      case "Quantifier": {
        const { min, max, greedy } = element;
        return `${this.spell(element.element)}{${min},${Number.isFinite(max) ? max : ""}}${greedy ? "" : "?"}`;
      }
      case "CharacterSet":
      case "CharacterClass":
        return this.wrap(classOf(element));
      default:
        if (element.type === "Assertion" && !("alternatives" in element)) return element.raw;
        this.isExact = false;
        return element.type === "Assertion" ? "" : "(?:[^\\n]*)";
    }
  }
}

function classOf(element: AST.CharacterSet | AST.CharacterClass): string {
  if (element.type === "CharacterClass") {
    const members = element.elements.map(memberOf).join("");
    return element.negate ? `[^\\n${members}]` : `[${members || "\\n"}]`;
  }
  if (element.kind === "any") return "[^\\n]";
  if (element.kind === "digit" || element.kind === "word")
    return `[${element.negate ? "^\\n" : ""}\\${element.kind[0]}]`;
  return `[${memberOf(element)}]`;
}

function memberOf(member: AST.CharacterClassElement): string {
  if (member.type === "Character") return escaped(member.value);
  if (member.type === "CharacterClassRange") return `${escaped(member.min.value)}-${escaped(member.max.value)}`;
  if (member.type === "CharacterSet" && member.kind === "space") return member.negate ? NOT_SPACE : SPACE;
  return member.raw;
}
