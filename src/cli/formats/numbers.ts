import { isBeyondDouble, significantDigits } from "./exact-json.ts";

export type DecimalMark = "point" | "comma";

/** A double written out in full has no more. */
const MAX_SIGNIFICANT_DIGITS = 17;
export const SHORT_INTEGER = /^(0|-?[1-9]\d{0,14})$/;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
const CURRENCY_SIGN = /(?<=^[(+-]?)\p{Sc}\s?|\s?\p{Sc}(?=\)?$)/u;

// A leading zero or plus sign marks a code or a telephone number, and a plain space is no thousands separator.
const SPELLINGS: Record<DecimalMark, RegExp> = {
  point: /^[-−]?(?=\.?\d)(0|[1-9]\d*|[1-9]\d{0,2}([,'’\u00a0\u2009\u202f])\d{3}(\2\d{3})*)?(\.\d+)?([eE][+-]?\d+)?$/,
  comma: /^[-−]?(?=,?\d)(0|[1-9]\d*|[1-9]\d{0,2}([.'’\u00a0\u2009\u202f])\d{3}(\2\d{3})*)?(,\d+)?([eE][+-]?\d+)?$/,
};

/** The number that the text spells, or undefined if it spells none or a double would lose some of it. */
export function parseNumber(text: string, mark: DecimalMark, mayBeGrouped = true): number | undefined {
  if (SHORT_INTEGER.test(text)) return Number(text);
  const spelling = SPELLINGS[mark].exec(text);
  if (!spelling) return undefined;
  const separator: string | undefined = spelling[2];
  if (separator && !mayBeGrouped) return undefined;
  const literal = (separator ? text.replaceAll(separator, "") : text).replace(",", ".").replace("−", "-");
  const isTooPrecise =
    literal.length > MAX_SIGNIFICANT_DIGITS && significantDigits(literal).length > MAX_SIGNIFICANT_DIGITS;
  return isTooPrecise || isBeyondDouble(literal) ? undefined : Number(literal);
}

export function isNumber(text: string): boolean {
  return (parseNumber(text, "point") ?? parseNumber(text, "comma")) !== undefined;
}

/** For a field that is declared a number: `+5`, `007`, `1 000`, `$5`, `５`, and `(5)` or `5-` for -5, count too. */
export function parseDeclaredNumber(text: string, mark: DecimalMark): number | undefined {
  const bare = text
    .replace(FULL_WIDTH, (character) => character.normalize("NFKC"))
    .replace(CURRENCY_SIGN, "")
    .replace(/^\((.+)\)$|^(.+)-$/, "-$1$2")
    .replace(/^\+?(-?)0*(?=\d)/, "$1");
  return parseNumber(bare.replaceAll(" ", "\u00a0"), mark);
}

export function parseBoolean(text: string): boolean | undefined {
  return /^(true|false)$/i.test(text) ? text.length === "true".length : undefined;
}
