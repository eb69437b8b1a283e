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
    const record: Members = {};
    let repeats = items[next++] as number;
    for (const name of typeof shape === "number" ? shapes[shape] : shape) {
      record[name] = repeats & 1 ? previous[name] : items[next++];
      repeats >>= 1;
    }
    entries.push({ rid, record });
    previous = record;
  }
  return entries;
}
