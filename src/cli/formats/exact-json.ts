// JSON.parse rounds long integers without a word. These functions work on the text, where the digits still are.

/** Strings are matched so that the digits in them are passed over. Escapes come singly, to keep the regex stack flat. */
const TOKEN = /\\.|"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
const MAY_BE_INEXACT = /[\d.]{16}|\d[eE][+-]?\d{3}/;
const INTEGER = /^-?\d+$/;

function replaceNumbers(json: string, replace: (literal: string) => string): string {
  if (!MAY_BE_INEXACT.test(json)) return json;
  let isInString = false;
  return json.replace(TOKEN, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || token === '"' || token[0] === "\\" ? token : replace(token);
  });
}

export function significantDigits(literal: string): string {
  return literal.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");
}

/** Whether a double would round the integer that this literal spells, or cannot reach its size at all. */
export function isBeyondDouble(literal: string): boolean {
  const size = Math.abs(Number(literal));
  if (size <= Number.MAX_SAFE_INTEGER) return size === 0 && significantDigits(literal) !== "";
  if (INTEGER.test(literal) || !Number.isFinite(size)) return true;
  return significantDigits(size.toExponential()) !== significantDigits(literal);
}

/** Like JSON.parse, but a number beyond a double becomes a string, and `onKept` hears of it. */
export function parseExactJson(json: string, onKept: (literal: string) => void): unknown {
  // Quoting could turn broken JSON, such as a number used as a key, into valid JSON.
  const value = JSON.parse(json);
  const exact = replaceNumbers(json, (literal) => {
    if (!isBeyondDouble(literal)) return literal;
    onKept(literal);
    return `"${literal}"`;
  });
  return exact === json ? value : JSON.parse(exact);
}

/** Writes a large double with an exponent, so that no reader takes it for an exact integer. */
export function stringifyExactJson(value: unknown): string {
  return replaceNumbers(JSON.stringify(value), (literal) =>
    isBeyondDouble(literal) ? Number(literal).toExponential() : literal,
  );
}
