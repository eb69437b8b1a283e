import { MAX_RECORD_TEXT, recordTooLong } from "../source.ts";

/** Reads text line by line. `parse` gets each with its number, and answers undefined if that ends no item. */
export async function* parseLines<Item>(
  pieces: AsyncIterable<string> | string[],
  parse: (text: string, line: number, hasLineEnd: boolean) => Item | undefined,
): AsyncGenerator<Item[]> {
  let line = 1;
  let held = "";
  function* parseAll(lines: string[], hasLineEnd: boolean): Generator<Item[]> {
    const items: Item[] = [];
    try {
      for (const text of lines) {
        const item = parse(text, line++, hasLineEnd);
        if (item !== undefined) items.push(item);
      }
    } finally {
      // The items before a fault come first, so that the earliest fault is the one reported.
      yield items;
    }
  }
  for await (const text of pieces) {
    const lines = text.split("\n");
    lines[0] = held + lines[0];
    held = lines.pop() ?? "";
    yield* parseAll(lines, true);
    if (held.length > MAX_RECORD_TEXT) throw recordTooLong(line, "Is --format right?");
  }
  if (held !== "") yield* parseAll([held], false);
}

export function countLineEnds(text: string): number {
  return text.split("\n").length - 1;
}
