// Cuts a query into pieces at spaces and quotes. Whatever is not an operator is text, so nothing is a syntax error.

/** Many editors and keyboards turn straight quotes into curly ones. */
const QUOTED_OR_PLAIN = /["“”„](?<quoted>[^"“”„]*)["“”„]|["“”„]?(?<plain>[^\s"“”„]*)/y;
const SPACE = /\s/;
/** The second dash of `--flag` shows that the first is no operator. */
const MINUS = /-(?=[^\s-])/y;

export interface Piece {
  text: string;
  isQuoted: boolean;
  isExcluded: boolean;
  /** The number of the field that it names. */
  field: number | undefined;
  hasStar: boolean;
  /** Nothing follows it, not even a space. */
  isAtEnd: boolean;
}

/** `fields` are the names that may stand before a colon. Without them there are no operators. */
export function piecesOf(query: string, fields?: readonly string[]): Piece[] {
  const pieces: Piece[] = [];
  for (let at = 0; at < query.length; ) {
    if (SPACE.test(query[at])) {
      at++;
      continue;
    }
    const takesOperators = fields !== undefined && (at === 0 || SPACE.test(query[at - 1]));
    MINUS.lastIndex = at;
    const isExcluded = takesOperators && MINUS.test(query);
    if (isExcluded) at++;
    const name = takesOperators ? fieldNameAt(query, at, fields) : undefined;
    if (name !== undefined) at += name.length + 1;

    QUOTED_OR_PLAIN.lastIndex = at;
    const { quoted, plain = "" } = QUOTED_OR_PLAIN.exec(query)?.groups ?? {};
    at = QUOTED_OR_PLAIN.lastIndex;
    const isQuoted = quoted !== undefined;
    const hasStar = fields !== undefined && (isQuoted ? query[at] === "*" : plain.endsWith("*"));
    if (hasStar && isQuoted) at++;
    const field = name === undefined ? undefined : fields?.indexOf(name);
    pieces.push({ text: quoted ?? plain, isQuoted, isExcluded, field, hasStar, isAtEnd: at === query.length });
  }
  return pieces;
}

/** The longest that has a colon behind it, and then no space. */
function fieldNameAt(query: string, at: number, fields: readonly string[]): string | undefined {
  const isThere = (name: string): boolean =>
    query.startsWith(`${name}:`, at) && !SPACE.test(query[at + name.length + 1] ?? " ");
  return fields.filter(isThere).sort((left, right) => right.length - left.length)[0];
}

export function isOr({ text, isQuoted, isExcluded, field }: Piece): boolean {
  return text === "OR" && !isQuoted && !isExcluded && field === undefined;
}
