// From what a person types to a regular expression in JavaScript's strict syntax.

import { type AST, RegExpParser, RegExpSyntaxError, visitRegExpAST } from "@eslint-community/regexpp";
import { ProtocolError, quoted } from "../../../protocol/errors.ts";
import { MAX_PATTERN_CHARACTERS } from "../../../protocol/limits.ts";

const IGNORE_CASE = "(?i)";
/** An escape, a class, a count, or else one character. */
const TOKEN = /\\[pPu]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]|\{\d+(?:,\d*)?\}|./gsu;
const TOKEN_IN_CLASS = /\\?./gsu;
const ESCAPED_PUNCTUATION = /^\\[ -/:-@[-`{-~]$/;
const SYNTAX_CHARACTER = /[$()*+.?[\\\]^{|}]/g;

/** Compiling cannot be interrupted. It takes about 50 µs for a class, and 20 times that for a Unicode property. */
const MAX_CLASS_COST = 500;
const PROPERTY_COST = 20;
const MAX_NESTING = 100;

/** The oldest supported Node knows no later syntax. */
const parser = new RegExpParser({ ecmaVersion: 2024 });

export interface ParsedPattern {
  source: string;
  tree: AST.Pattern;
  /** It starts with `(?i)`. */
  ignoresCase: boolean;
}

/** The pattern, or what is wrong with it as the end of a sentence. */
export function parseRegex(typed: string): ParsedPattern | string {
  checkLength(typed);
  const ignoresCase = typed.startsWith(IGNORE_CASE);
  const tokens = tokensOf(typed.slice(ignoresCase ? IGNORE_CASE.length : 0));
  const source = tokens.map(({ strict }) => strict).join("");
  try {
    return { source, tree: treeOf(source), ignoresCase };
  } catch (error) {
    if (!(error instanceof RegExpSyntaxError)) throw error;
    let before = ignoresCase ? IGNORE_CASE : "";
    for (let at = 0, length = 0; at < tokens.length && length < error.index; length += tokens[at++].strict.length) {
      before += tokens[at].typed;
    }
    const reason = error.message.slice(error.message.lastIndexOf(": ") + 2);
    const place = `at position ${[...before].length}${before && `, after ${quoted(before.slice(-20))}`}`;
    return `is not a regular expression in JavaScript's syntax: ${reason}, ${place}`;
  }
}

export function parsePlainText(text: string): ParsedPattern {
  checkLength(text);
  const source = text.replace(SYNTAX_CHARACTER, "\\$&");
  return { source, tree: treeOf(source), ignoresCase: false };
}

/** It is the same character in every dialect, and inside a class too. */
export function escaped(codePoint: number): string {
  return codePoint < 0x80 ? `\\x${codePoint.toString(16).padStart(2, "0")}` : String.fromCodePoint(codePoint);
}

/** Strict syntax refuses `\-`, and a brace or bracket that stands for itself. People type them, and mean the character. */
function tokensOf(pattern: string): { typed: string; strict: string }[] {
  const tokens: string[] = pattern.match(TOKEN) ?? [];
  const isClass = (token: string): boolean => token.length > 1 && token[0] === "[";
  // Behind a class, a bracket may be meant to close it, as in `[[:alpha:]]`. That is better refused than misread.
  const takesBracket = tokens.includes("\\[") || !tokens.some(isClass);
  let depth = 0;
  return tokens.flatMap((token) => {
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    if (depth > MAX_NESTING) throw overLimit(`has groups nested over the limit of ${MAX_NESTING} levels`);
    const isLone = token === "{" || token === "}" || (token === "]" && takesBracket);
    return (isClass(token) ? (token.match(TOKEN_IN_CLASS) as string[]) : [token]).map((typed) => {
      const isLiteral = isLone || ESCAPED_PUNCTUATION.test(typed);
      return { typed, strict: isLiteral ? escaped(typed.charCodeAt(typed.length - 1)) : typed };
    });
  });
}

function treeOf(source: string): AST.Pattern {
  const tree = parser.parsePattern(source, 0, source.length, { unicode: true });
  let cost = 0;
  visitRegExpAST(tree, {
    onCharacterClassEnter: () => cost++,
    onCharacterSetEnter: ({ kind }) => (cost += kind === "property" ? PROPERTY_COST : 1),
  });
  if (cost <= MAX_CLASS_COST) return tree;
  throw overLimit(
    `is over the limit of ${MAX_CLASS_COST} classes, where a Unicode property counts as ${PROPERTY_COST}`,
  );
}

function checkLength({ length }: string): void {
  if (length > MAX_PATTERN_CHARACTERS) throw overLimit(`is over the limit of ${MAX_PATTERN_CHARACTERS} characters`);
}

function overLimit(problem: string): ProtocolError {
  return new ProtocolError("LimitExceeded", `A pattern ${problem}. Split it up.`, { limit: "pattern" });
}
