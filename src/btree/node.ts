// A node is one sector: a header, then its cells back to back in order, then free space, then the slots.
// Slots run backwards from the sector's end. Slot i says where cell i starts, and one more says where the last ends.
// Functions here take the node's address in the cache's arena, and answer addresses too.

import { copyStart, type Viewed } from "../storage/copy-bytes.ts";
import { SECTOR_BYTES, SECTOR_HEADER_BYTES } from "../storage/format.ts";
import type { SectorCache } from "../storage/sector-cache.ts";
import type { SectorLayout } from "../storage/sector-file.ts";

const CELL_COUNT = SECTOR_HEADER_BYTES;
/** 0 for a leaf. */
const LEVEL = CELL_COUNT + 2;
const FIRST_CELL = LEVEL + 2;
const FIRST_SLOT = SECTOR_BYTES - 2;

export const SLOT_BYTES = 2;
export const NODE_CAPACITY_BYTES = FIRST_SLOT - FIRST_CELL;
export const MAX_CELL_BYTES = NODE_CAPACITY_BYTES / 2 - SLOT_BYTES;

// A branch's cell points at a child, counts the leaf cells under it, and ends with a separator: a lower bound
// of those cells that is above all earlier ones. The first cell's separator is empty.
export const CHILD_SECTOR = 0;
export const CHILD_STAMP = 4;
export const CHILD_COUNT = 8;
export const CHILD_BYTES = 16;

export function cellCount(view: DataView, node: number): number {
  return view.getUint16(node + CELL_COUNT, true);
}

export function levelOf(view: DataView, node: number): number {
  return view.getUint16(node + LEVEL, true);
}

/** Also where the cell before it ends. */
export function cellStart(view: DataView, node: number, slot: number): number {
  return node + view.getUint16(node + FIRST_SLOT - SLOT_BYTES * slot, true);
}

function setCellStart(view: DataView, node: number, slot: number, address: number): void {
  view.setUint16(node + FIRST_SLOT - SLOT_BYTES * slot, address - node, true);
}

/** The room that the cells before `slot` take, with their slots. */
export function bytesBefore(view: DataView, node: number, slot: number): number {
  return cellStart(view, node, slot) - node - FIRST_CELL + SLOT_BYTES * slot;
}

export function usedBytes(view: DataView, node: number): number {
  return bytesBefore(view, node, cellCount(view, node));
}

export function childSector(view: DataView, cell: number): number {
  return view.getUint32(cell + CHILD_SECTOR, true);
}

export function childStamp(view: DataView, cell: number): number {
  return view.getInt32(cell + CHILD_STAMP, true);
}

export function childCount(view: DataView, cell: number): number {
  return view.getFloat64(cell + CHILD_COUNT, true);
}

export function setChildCount(view: DataView, cell: number, count: number): void {
  view.setFloat64(cell + CHILD_COUNT, count, true);
}

export function setChild(view: DataView, cell: number, sector: number, stamp: number): void {
  view.setUint32(cell + CHILD_SECTOR, sector, true);
  view.setInt32(cell + CHILD_STAMP, stamp, true);
}

/** How many leaf cells are under the branch's slots from `from` up to `to`. */
export function countUnder(view: DataView, node: number, from: number, to: number): number {
  let count = 0;
  for (let slot = from; slot < to; slot++) count += childCount(view, cellStart(view, node, slot));
  return count;
}

/** What the leaf cell that ends at `end` counts for. In a weighted tree its last byte says. */
export function weightOf(view: DataView, end: number, isWeighted: boolean): number {
  return isWeighted ? view.getUint8(end - 1) : 1;
}

/** What the leaf's cells before `slot` count for. */
export function weightBefore(view: DataView, leaf: number, slot: number, isWeighted: boolean): number {
  if (!isWeighted) return slot;
  let weight = 0;
  for (let next = 1; next <= slot; next++) weight += weightOf(view, cellStart(view, leaf, next), true);
  return weight;
}

export function subtreeCount(view: DataView, node: number, isWeighted: boolean): number {
  const count = cellCount(view, node);
  return levelOf(view, node) === 0 ? weightBefore(view, node, count, isWeighted) : countUnder(view, node, 0, count);
}

export function initializeNode(view: DataView, node: number, level: number): void {
  view.setUint16(node + CELL_COUNT, 0, true);
  view.setUint16(node + LEVEL, level, true);
  setCellStart(view, node, 0, node + FIRST_CELL);
}

export function copyNode({ bytes, view }: SectorCache, from: number, to: number): void {
  const count = cellCount(view, from);
  const lastSlot = FIRST_SLOT - SLOT_BYTES * count;
  bytes.copyWithin(to + CELL_COUNT, from + CELL_COUNT, cellStart(view, from, count));
  bytes.copyWithin(to + lastSlot, from + lastSlot, from + SECTOR_BYTES);
}

/** The caller has checked that the cell fits. */
export function insertCell(cache: SectorCache, node: number, slot: number, source: Viewed, length: number): void {
  const { bytes, view } = cache;
  const count = cellCount(view, node);
  const start = cellStart(view, node, slot);
  if (slot < count) bytes.copyWithin(start + length, start, cellStart(view, node, count));
  copyStart(source, length, cache, start);
  const firstMoved = node + FIRST_SLOT - SLOT_BYTES * slot;
  for (let at = node + FIRST_SLOT - SLOT_BYTES * count; at <= firstMoved; at += SLOT_BYTES) {
    view.setUint16(at - SLOT_BYTES, view.getUint16(at, true) + length, true);
  }
  view.setUint16(node + CELL_COUNT, count + 1, true);
}

export function removeCell({ bytes, view }: SectorCache, node: number, slot: number): void {
  const count = cellCount(view, node);
  const start = cellStart(view, node, slot);
  const length = cellStart(view, node, slot + 1) - start;
  bytes.copyWithin(start, start + length, cellStart(view, node, count));
  for (let moved = slot + 1; moved < count; moved++) {
    setCellStart(view, node, moved, cellStart(view, node, moved + 1) - length);
  }
  view.setUint16(node + CELL_COUNT, count - 1, true);
}

/** The caller has checked that the new cell fits in place of the old. */
export function replaceCell(cache: SectorCache, node: number, slot: number, source: Viewed, length: number): void {
  const { bytes, view } = cache;
  const count = cellCount(view, node);
  const start = cellStart(view, node, slot);
  const oldEnd = cellStart(view, node, slot + 1);
  const growth = start + length - oldEnd;
  if (growth !== 0) bytes.copyWithin(oldEnd + growth, oldEnd, cellStart(view, node, count));
  copyStart(source, length, cache, start);
  for (let moved = slot + 1; moved <= count && growth !== 0; moved++) {
    setCellStart(view, node, moved, cellStart(view, node, moved) + growth);
  }
}

/** Copies the cells of `from`, starting at `firstSlot`, to the end of `to`. */
export function appendCells({ bytes, view }: SectorCache, from: number, firstSlot: number, to: number): void {
  const fromCount = cellCount(view, from);
  const toCount = cellCount(view, to);
  const start = cellStart(view, from, firstSlot);
  const target = cellStart(view, to, toCount);
  bytes.copyWithin(target, start, cellStart(view, from, fromCount));
  for (let slot = firstSlot + 1; slot <= fromCount; slot++) {
    setCellStart(view, to, toCount + slot - firstSlot, cellStart(view, from, slot) - start + target);
  }
  view.setUint16(to + CELL_COUNT, toCount + fromCount - firstSlot, true);
}

export function truncateNode(view: DataView, node: number, count: number): void {
  view.setUint16(node + CELL_COUNT, count, true);
}

/** The slot of the cell that holds the byte at `address`, given a slot at or before it. */
export function slotHolding(view: DataView, node: number, address: number, earliest: number): number {
  let slot = earliest;
  while (cellStart(view, node, slot + 1) <= address) slot++;
  return slot;
}

export const nodeLayout: SectorLayout = {
  isSound(view: DataView, node: number): boolean {
    const count = cellCount(view, node);
    if (count === 0 || count * SLOT_BYTES > NODE_CAPACITY_BYTES) return false;
    const shortest = levelOf(view, node) === 0 ? 1 : CHILD_BYTES;
    let start = cellStart(view, node, 0);
    if (start !== node + FIRST_CELL) return false;
    for (let slot = 1; slot <= count; slot++) {
      const end = cellStart(view, node, slot);
      if (end - start < shortest || end - start > MAX_CELL_BYTES) return false;
      start = end;
    }
    return usedBytes(view, node) <= NODE_CAPACITY_BYTES;
  },

  scrub({ bytes, view }: SectorCache, node: number): void {
    const count = cellCount(view, node);
    bytes.fill(0, cellStart(view, node, count), node + FIRST_SLOT - SLOT_BYTES * count);
  },
};
