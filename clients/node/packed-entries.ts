// The answer of `vfile/queryPacked`, which docs/wire.md describes.

import type { RecordEntry } from "./generated/protocol.ts";

type Members = Record<string, unknown>;

export function unpackEntries(items: unknown[]): RecordEntry[] {
  const entries: RecordEntry[] = [];
  const shapes: string[][] = [];
  let previous: Members = {};
  for (let next = 0; next < items.length; ) {
    const rid = items[next++] as number;
    const shape = items[next++] as string[] | number | null;
    if (shape === null) {
      entries.push({ rid, record: items[next++] });
      continue;
    }
    if (typeof shape !== "number") shapes.push(shape);
    const names = typeof shape === "number" ? shapes[shape] : shape;
    const { length } = names;
    const repeats = items[next++] as number;
    const record: Members = {};
    // V8 speeds up a line that always meets the same name, so the loop's first turns are written out.
    if (length > 0) record[names[0]] = repeats & 1 ? previous[names[0]] : items[next++];
    if (length > 1) record[names[1]] = repeats & 2 ? previous[names[1]] : items[next++];
    if (length > 2) record[names[2]] = repeats & 4 ? previous[names[2]] : items[next++];
    if (length > 3) record[names[3]] = repeats & 8 ? previous[names[3]] : items[next++];
    for (let at = 4; at < length; at++) record[names[at]] = repeats & (1 << at) ? previous[names[at]] : items[next++];
    entries.push({ rid, record });
    previous = record;
  }
  return entries;
}
