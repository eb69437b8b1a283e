// Lays out matching lines as ripgrep does when it prints to a pipe.

import type { Result } from "../../../protocol/methods.ts";
import type { Print } from "../access/snapshot-output.ts";
import { coloured, Highlighted, wantsColour } from "../terminal/highlight.ts";
import { escapeControls, safeLines } from "../terminal/text.ts";

export type Line = Result<"vfile/grep">[number] & { path: string };
type Pages = AsyncIterable<Line[]>;

/** Source files have these, and they cannot steer a terminal. */
const BETWEEN_TABS = /[^\t\f]+/g;

const printable = (text: string): string => text.replace(BETWEEN_TABS, escapeControls);
const shownPath = (path: string): string => coloured(escapeControls(path), "magenta");

function row(path: string, line: number, separator: string, text: string): string {
  return `${shownPath(path)}${separator}${coloured(String(line), "green")}${separator}${text}\n`;
}

/** No line is printed twice, and with context `--` stands between lines that are not neighbours. */
export async function printMatches(pages: Pages, hasContext: boolean, print: Print): Promise<void> {
  let last: Line | undefined;
  const contextRow = ({ path }: Line, line: number, text: string): string => row(path, line, "-", printable(text));
  const rowsBelow = (match: Line, end: number): string[] =>
    (match.below ?? []).slice(0, end - match.line - 1).map((text, at) => contextRow(match, match.line + 1 + at, text));

  for await (const page of pages) {
    let output = "";
    for (const match of page) {
      const { rid, path, line, text, ranges, above = [] } = match;
      const isSameRecord = last?.rid === rid;
      const below = last ? rowsBelow(last, isSameRecord ? line : Number.POSITIVE_INFINITY) : [];
      const next = last && isSameRecord ? last.line + below.length + 1 : 0;
      const first = Math.max(next, line - above.length);
      output += below.join("");
      if (hasContext && last && first > next) output += "--\n";
      for (let number = first; number < line; number++) {
        output += contextRow(match, number, above[above.length - (line - number)]);
      }
      output += row(
        path,
        line,
        ":",
        wantsColour() ? new Highlighted(text, ranges, printable).paint() : printable(text),
      );
      last = match;
    }
    await print(output);
  }
  if (last) await print(rowsBelow(last, Number.POSITIVE_INFINITY).join(""));
}

/** Several records may have one path. */
export async function printCounts(
  pages: Pages,
  options: { count?: boolean; json?: boolean },
  print: Print,
): Promise<void> {
  const counts = new Map<string, number>();
  for await (const page of pages) for (const { path } of page) counts.set(path, (counts.get(path) ?? 0) + 1);
  const entries = [...counts];
  if (options.json)
    return print(safeLines([JSON.stringify(entries.map(([path, count]) => (options.count ? { path, count } : path)))]));
  return print(entries.map(([path, count]) => `${shownPath(path)}${options.count ? `:${count}` : ""}\n`).join(""));
}
