// What grep means, worked out a line at a time with none of the engine's code.

const WORD = String.raw`[\p{Alphabetic}\p{M}\p{Nd}\p{Pc}]`;

export function linesOf(value) {
  if (Array.isArray(value)) return value.flatMap((each) => (each === "" ? [""] : linesOf(each)));
  if (typeof value !== "string") return [];
  const lines = value.replace(/^\ufeff/, "").split(/\r?\n/);
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

/** V8 finds empty matches inside a surrogate pair too, which is no place in a row of code points. */
export const matchesIn = (line, regex) =>
  [...line.matchAll(regex)].filter(({ index }) => !(line.codePointAt(index - 1) > 0xffff));

export function regexOf({ pattern, regex, ignoreCase, wholeWord }) {
  const source = regex ? pattern : [...pattern].map((each) => `\\u{${each.codePointAt(0).toString(16)}}`).join("");
  return new RegExp(wholeWord ? `(?<!${WORD})(?:${source})(?!${WORD})` : source, ignoreCase ? "gsiu" : "gsu");
}

/** For lines of up to 1,000 characters. `records` are pairs of an id and a record with a `text`. */
export function plainGrep(records, question) {
  const { context, perRecord } = question;
  const regex = regexOf(question);
  return records.flatMap(([rid, { text: value, ...record }]) => {
    const lines = linesOf(value);
    const items = lines.flatMap((text, at) => {
      const matches = matchesIn(text, regex);
      if (matches.length === 0) return [];
      const place = (units) => [...text.slice(0, units)].length;
      const ranges = matches
        .filter(([match]) => match !== "")
        .map(({ 0: match, index }) => [place(index), place(index + match.length)]);
      const around = context !== undefined && {
        above: lines.slice(Math.max(0, at - context), at),
        below: lines.slice(at + 1, at + 1 + context),
      };
      return [{ rid, record, line: at + 1, text, ranges, ...around }];
    });
    return items.slice(0, perRecord);
  });
}
