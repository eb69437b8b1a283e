import type { Cell } from "./cell.ts";
import { CHILD_BYTES, cellCount, cellStart } from "./node.ts";

/** How stored bytes relate to a probe, in sort order. */
export const BEFORE = -1;
export const EQUAL = 0;
export const EXTENDS = 1;
export const AFTER = 2;

export function compare(view: DataView, start: number, end: number, probe: Cell): number {
  const probeView = probe.view;
  const length = end - start;
  const shared = Math.min(length, probe.length);
  let i = 0;
  for (; i + 4 <= shared; i += 4) {
    const word = view.getUint32(start + i);
    const probeWord = probeView.getUint32(i);
    if (word !== probeWord) return word < probeWord ? BEFORE : AFTER;
  }
  for (; i < shared; i++) {
    const difference = view.getUint8(start + i) - probeView.getUint8(i);
    if (difference !== 0) return difference < 0 ? BEFORE : AFTER;
  }
  if (length === probe.length) return EQUAL;
  return length < probe.length ? BEFORE : EXTENDS;
}

/** The first slot from `low` on whose bytes, less the first `skip`, relate to the probe as `bound` or later. */
function search(view: DataView, node: number, low: number, skip: number, probe: Cell, bound: number): number {
  let first = low;
  let last = cellCount(view, node);
  while (first < last) {
    const middle = (first + last) >> 1;
    const relation = compare(view, cellStart(view, node, middle) + skip, cellStart(view, node, middle + 1), probe);
    if (relation < bound) first = middle + 1;
    else last = middle;
  }
  return first;
}

/** The first cell at or after the probe; with `pastPrefix`, the first after all that start with it. */
export function searchLeaf(view: DataView, node: number, probe: Cell, pastPrefix: boolean): number {
  return search(view, node, 0, 0, probe, pastPrefix ? AFTER : EQUAL);
}

/** The child in which `searchLeaf` must go on. */
export function searchBranch(view: DataView, node: number, probe: Cell, pastPrefix: boolean): number {
  return search(view, node, 1, CHILD_BYTES, probe, pastPrefix ? AFTER : EXTENDS) - 1;
}

/** Whether the probe sorts after the leaf's last cell, or the branch's last separator. */
export function isPastLast(view: DataView, node: number, probe: Cell, isLeaf: boolean): boolean {
  const count = cellCount(view, node);
  const start = cellStart(view, node, count - 1) + (isLeaf ? 0 : CHILD_BYTES);
  return compare(view, start, cellStart(view, node, count), probe) === BEFORE;
}

export function hasKeyAt(view: DataView, node: number, slot: number, key: Cell): boolean {
  if (slot >= cellCount(view, node)) return false;
  const relation = compare(view, cellStart(view, node, slot), cellStart(view, node, slot + 1), key);
  return relation === EQUAL || relation === EXTENDS;
}
