// From what a person types to a regular expression in JavaScript's strict syntax.

import { type AST, RegExpParser, RegExpSyntaxError, visitRegExpAST } from "@eslint-community/regexpp";
import { ProtocolError, quoted } from "../../../protocol/errors.ts";
import { MAX_PATTERN_CHARACTERS } from "../../../protocol/limits.ts";

const IGNORE_CASE = "(?i)";
/** JavaScript would end the class at a `]` that comes first, and then refuse the next one. ripgrep takes it for a member. */
const CLASS_WITH_BRACKET = /\[\^?\](?:\[|(?:\\.|[^[\\\]])*)\]/su;
const CLASS = /\[(?:\\.|\[:[a-z]+:\]|[^\]\\])*\]/su;
const ESCAPE = /\\[bpPu]\{[^}]*\}|\\./su;
const COUNT = /\{\d+(?:,\d*)?\}/;
const TOKEN = new RegExp([ESCAPE, CLASS_WITH_BRACKET, CLASS, COUNT, /./].map(({ source }) => source).join("|"), "gsu");
const TOKEN_IN_CLASS = /(?<!^)\[:[a-z]+:\]|\\?./gsu;
const ESCAPED_PUNCTUATION = /^\\[ -/:-@[-`{-~]$/;
const POSIX_CLASSES: Record<string, string> = {
  "[:alnum:]": "0-9A-Za-z",
  "[:alpha:]": "A-Za-z",
  "[:ascii:]": "\\x00-\\x7f",
  "[:blank:]": "\\t ",
  "[:cntrl:]": "\\x00-\\x1f\\x7f",
  "[:digit:]": "0-9",
  "[:graph:]": "!-~",
  "[:lower:]": "a-z",
  "[:print:]": " -~",
  "[:punct:]": "!-/:-@[-`{-~",
  "[:space:]": "\\t-\\r ",
  "[:upper:]": "A-Z",
  "[:word:]": "\\w",
  "[:xdigit:]": "0-9A-Fa-f",
};
const SYNTAX_CHARACTER = /[$()*+.?[\\\]^{|}]/g;

/** Compiling cannot be interrupted. It takes about 50 µs for a class or a count, and 20 times that for a Unicode property. */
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
    const hint = reason.includes("property") ? ". A script is written as in \\p{Script=Han}" : "";
    return `is not a regular expression in JavaScript's syntax: ${reason}, ${place}${hint}`;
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

interface Token {
  typed: string;
  strict: string;
}

/** Strict syntax refuses `\-`, and a brace or bracket that stands for itself. People type them, and mean the character. */
function tokensOf(pattern: string): Token[] {
  let depth = 0;
  // Such a bracket may be meant to close a class inside a class, which is better refused than misread.
  let mayCloseClass = false;
  return (pattern.match(TOKEN) ?? []).flatMap((typed) => {
    depth += typed === "(" ? 1 : typed === ")" ? -1 : 0;
    if (depth > MAX_NESTING) throw overLimit(`has groups nested over the limit of ${MAX_NESTING} levels`);
    if (typed.length === 1 || typed[0] !== "[")
      return tokenOf(typed, typed === "{" || typed === "}" || (typed === "]" && !mayCloseClass));
    const members = typed.match(TOKEN_IN_CLASS) as string[];
    mayCloseClass = members.includes("[", 1);
    return members.map((member, at) => tokenOf(member, member === "]" && at < members.length - 1));
  });
}

function tokenOf(typed: string, standsForItself: boolean): Token {
  const isLiteral = standsForItself || ESCAPED_PUNCTUATION.test(typed);
  return { typed, strict: isLiteral ? escaped(typed.charCodeAt(typed.length - 1)) : (POSIX_CLASSES[typed] ?? typed) };
}

function treeOf(source: string): AST.Pattern {
  const tree = parser.parsePattern(source, 0, source.length, { unicode: true });
  let cost = 0;
  visitRegExpAST(tree, {
    onQuantifierEnter: () => cost++,
    onCharacterClassEnter: () => cost++,
    onCharacterSetEnter: ({ kind }) => (cost += kind === "property" ? PROPERTY_COST : 1),
  });
  if (cost <= MAX_CLASS_COST) return tree;
  throw overLimit(
    `is over the limit of ${MAX_CLASS_COST} classes and counts, such as \\w and +, where a Unicode property counts as ${PROPERTY_COST}`,
  );
}

function checkLength({ length }: string): void {
  if (length > MAX_PATTERN_CHARACTERS) throw overLimit(`is over the limit of ${MAX_PATTERN_CHARACTERS} characters`);
}

function overLimit(problem: string): ProtocolError {
  return new ProtocolError("LimitExceeded", `A pattern ${problem}. Split it up.`, { limit: "pattern" });
}
