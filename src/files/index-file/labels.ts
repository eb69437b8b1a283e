// Long keys that start alike are all cut to the same bytes, and a label after those bytes puts them in their true order.
// A new key takes a label between its neighbours'. When there is none, the labels around it are spread out again, over
// the smallest aligned stretch that is sparse enough. That costs O(log n) cells for each key, amortized.

import type { Task } from "../../storage/task.ts";
import { isPauseDue } from "../work/pacing.ts";
import { MAX_INLINE_BYTES } from "./long-values.ts";
import type { RunCell, RunValue } from "./run-cell.ts";
import type { RunTree } from "./run-tree.ts";

const LABEL_BYTES = 6;
const LABEL_BITS = 8 * LABEL_BYTES;
const LABEL_COUNT = 2 ** LABEL_BITS;
/** Keys often come in order, and halving the rest each time would use it up in 48 steps. */
const STEP_AT_THE_ENDS = 2 ** 24;
/** A stretch of 2^n labels is sparse enough while it has fewer than this to the n-th pairs. */
const CAPACITY_BASE = 1.6;

export interface Relabel {
  remove(run: RunCell): void;
  insert(value: RunValue, ids: number[]): void;
}

function withLabel(cut: string, label: number): string {
  const bytes = Buffer.alloc(LABEL_BYTES);
  bytes.writeUIntBE(label, 0, LABEL_BYTES);
  return cut + bytes.toString("latin1");
}

function labelOf({ key }: RunCell): number {
  return Buffer.from(key.slice(-LABEL_BYTES), "latin1").readUIntBE(0, LABEL_BYTES);
}

/** The stored form for a long key that no pair has yet. */
export function* labelledKey(pairs: RunTree, key: string, relabel: Relabel): Task<string> {
  const cut = key.slice(0, MAX_INLINE_BYTES);
  const alike = pairs.rangeOfKey(cut);
  const rank = pairs.rankOfKey(key, false);
  const isFirst = rank === alike.from;
  const isLast = rank === alike.to;
  const below = isFirst ? -1 : labelOf(pairs.cellAt(rank - 1));
  const above = isLast ? LABEL_COUNT : labelOf(pairs.cellAt(rank));
  const half = Math.floor((above - below) / 2);
  if (half === 0) return yield* spreadLabels(pairs, cut, rank, Math.max(below, 0), relabel);
  const step = isFirst === isLast ? half : Math.min(half, STEP_AT_THE_ENDS);
  return withLabel(cut, isFirst ? above - step : below + step);
}

/** Spreads the labels around `near`, leaves one free for a key of this rank, and answers that key's stored form. */
function* spreadLabels(pairs: RunTree, cut: string, rank: number, near: number, relabel: Relabel): Task<string> {
  for (let bits = 2; ; bits++) {
    const size = 2 ** bits;
    const lowest = near - (near % size);
    const from = pairs.rankOfStoredKey(withLabel(cut, lowest), false);
    const to = pairs.rankOfStoredKey(withLabel(cut, lowest + size - 1), true);
    if (to - from + 1 > CAPACITY_BASE ** bits && bits < LABEL_BITS) continue;

    // A long value's cell has one pair, so ranks count cells here.
    const moved: { label: number; id: number; longValue: number }[] = [];
    while (moved.length < to - from) {
      const run = pairs.cellAt(from);
      moved.push({ label: labelOf(run), id: run.firstId, longValue: run.longValue });
      relabel.remove(run);
      if (isPauseDue(0)) yield;
    }
    const step = Math.floor(size / (moved.length + 1));
    const keyAt = (position: number): string => withLabel(cut, lowest + position * step + Math.floor(step / 2));
    let key = "";
    for (const [position, { label, id, longValue }] of moved.entries()) {
      if (label !== moved[position - 1]?.label) key = keyAt(from + position < rank ? position : position + 1);
      relabel.insert({ key, spelling: "", longValue }, [id]);
      if (isPauseDue(0)) yield;
    }
    return keyAt(rank - from);
  }
}
