import { MAX_SHOWN_LINE_CHARACTERS } from "../../../protocol/limits.ts";
import type { Params } from "../../../protocol/methods.ts";
import { withoutMark } from "../../files/patterns/lines.ts";
import { textOf } from "../../files/trigram/pieces.ts";
import { FieldPath, fieldValueIn } from "../../files/values/field-path.ts";
import type { Connection } from "../access/connection.ts";
import type { Line } from "./output.ts";

/** An answer has only a part of a long line, and a program that reads our output needs all of it. */
export async function* withWholeLines(
  pages: AsyncIterable<Line[]>,
  connection: Connection,
  { file, snapshot, field }: Params<"vfile/grep">,
): AsyncGenerator<Line[]> {
  let read = { rid: 0, lines: [] as string[] };
  for await (const page of pages) {
    for (const match of page) {
      const { rid, line, text, ranges, column = 0, above = [], below = [] } = match;
      if ([text, ...above, ...below].every(({ length }) => length < MAX_SHOWN_LINE_CHARACTERS)) continue;
      if (read.rid !== rid) {
        const [{ record }] = await connection.call("vfile/query", {
          file,
          snapshot,
          where: { $rid: rid },
          select: [field],
        });
        read = { rid, lines: withoutMark(textOf(fieldValueIn(record, new FieldPath(field)))).split(/\r?\n/) };
      }
      match.text = read.lines[line - 1];
      match.ranges = ranges.map(([start, end]) => [column + start, column + end]);
      match.above = read.lines.slice(line - 1 - above.length, line - 1);
      match.below = read.lines.slice(line, line + below.length);
    }
    yield page;
  }
}
