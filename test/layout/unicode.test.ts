import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";

const OWNER = "src/files/unicode/";
/** A caller's own regular expression, and an order by a language's rules. Nothing that is stored depends on them. */
const ALLOWED = [
  expect.stringMatching(/^src.files.patterns.engines.ts: .*Alphabetic/),
  expect.stringMatching(/^src.files.patterns.engines.ts: new RegExp/),
  expect.stringMatching(/^src.files.patterns.syntax.ts: .*A script is written/),
  "src/files/query/order.ts: Intl.Collator",
];

const METHOD = /^(normalize|to(Locale)?(Lower|Upper)Case|localeCompare)$/;
const PROPERTY_OR_CASE_MODIFIER = /\\[pP]\{|\(\?[ms]*i[ms]*(-[ms]+)?:/;

function asksTheRuntime(node) {
  const { parent } = node;
  if (ts.isRegularExpressionLiteral(node)) return PROPERTY_OR_CASE_MODIFIER.test(node.text) || /i\w*$/.test(node.text);
  if (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) {
    return METHOD.test(node.text) || PROPERTY_OR_CASE_MODIFIER.test(node.rawText ?? node.text);
  }
  if (ts.isPropertyAccessExpression(node)) return METHOD.test(node.name.text) || node.expression.getText() === "Intl";
  if (ts.isBindingElement(node)) return METHOD.test((node.propertyName ?? node.name).getText());
  if (ts.isIdentifier(node)) {
    return node.text === "Intl" && !ts.isPropertyAccessExpression(parent) && !ts.isQualifiedName(parent);
  }
  const isRegExp = (ts.isNewExpression(node) || ts.isCallExpression(node)) && node.expression.getText() === "RegExp";
  const flags = isRegExp && node.arguments?.[1];
  return Boolean(flags) && (!ts.isStringLiteralLike(flags) || flags.text.includes("i"));
}

/** The pieces of `source` whose outcome depends on the runtime's Unicode tables. */
function usesIn(source) {
  const uses = [];
  const visit = (node) => {
    if (asksTheRuntime(node)) uses.push(node.getText());
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("source.ts", source, ts.ScriptTarget.Latest, true));
  return uses;
}

test(`in the engine, only ${OWNER} asks the runtime about characters`, () => {
  const uses = ["src/files", "src/store"]
    .flatMap((folder) => readdirSync(join(REPOSITORY_ROOT, folder), { recursive: true }).map((at) => join(folder, at)))
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => path.endsWith(".ts") && !path.startsWith(OWNER))
    .flatMap((path) => usesIn(readFileSync(join(REPOSITORY_ROOT, path), "utf8")).map((use) => `${path}: ${use}`));
  expect(uses).toEqual(ALLOWED);
});

test.each([
  ["/\\p{L}/u", 1],
  ["/[^\\P{M}]/u", 1],
  ["/a/gi", 1],
  ["/(?i:a)/", 1],
  ['new RegExp("\\\\p{L}", "u")', 1],
  ["new RegExp(String.raw`\\p{L}`)", 1],
  ['new RegExp(a, "iu")', 1],
  ["RegExp(a, flags)", 1],
  ["a.normalize()", 1],
  ["a?.toLowerCase().toLocaleUpperCase()", 2],
  ['a["toUpperCase"]()', 1],
  ["const { normalize: b } = String.prototype", 1],
  ["a.localeCompare(b)", 1],
  ["new Intl.Segmenter()", 1],
  ["const { Segmenter } = Intl", 1],
  ['normalize(a, "NFC") // not a.normalize()', 0],
  ['/if/g.test(new RegExp(a, "gu"))', 0],
])("the rule finds in %s %i uses", (source, count) => {
  expect(usesIn(source)).toHaveLength(count);
});
