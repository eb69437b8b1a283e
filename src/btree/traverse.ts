import type { Draft } from "../storage/draft.ts";
import type { Task } from "../storage/task.ts";
import { Cell } from "./cell.ts";
import { insertIntoTree } from "./insert.ts";
import { CHILD_BYTES, cellCount, cellStart, childCount, childSector, childStamp, usedBytes } from "./node.ts";
import type { Tree } from "./tree.ts";

export interface Child {
  sector: number;
  stamp: number;
  count: number;
  separator: Buffer;
}

/** A branch's cells, copied out of the cache. */
export function childrenOf(tree: Tree, node: number): Child[] {
  const { bytes, view } = tree.file.cache;
  return Array.from({ length: cellCount(view, node) }, (_, slot): Child => {
    const cell = cellStart(view, node, slot);
    const separator = Buffer.from(bytes.subarray(cell + CHILD_BYTES, cellStart(view, node, slot + 1)));
    return { sector: childSector(view, cell), stamp: childStamp(view, cell), count: childCount(view, cell), separator };
  });
}

/** Names every sector of the tree, reading only its branches. */
export function forEachSector(tree: Tree, visit: (sector: number) => void): void {
  const view = tree.file.cache.view;
  const descend = (sector: number, stamp: number, level: number): void => {
    visit(sector);
    if (level === 0) return;
    let node = tree.readNode(sector, stamp, level);
    for (let slot = 0; slot < cellCount(view, node); slot++) {
      const cell = cellStart(view, node, slot);
      descend(childSector(view, cell), childStamp(view, cell), level - 1);
      // Reading a child may have evicted the node, and leaves are not read.
      if (level > 1) node = tree.readNode(sector, stamp, level);
    }
  };
  if (tree.height > 0) descend(tree.sector, tree.stamp, tree.height - 1);
}

export interface LevelShape {
  sectors: number;
  cells: number;
  usedBytes: number;
}

/** The tree's levels, from the root down. */
export function* measureTree(tree: Tree): Task<LevelShape[]> {
  const view = tree.file.cache.view;
  const levels = Array.from({ length: tree.height }, (): LevelShape => ({ sectors: 0, cells: 0, usedBytes: 0 }));
  function* measure(sector: number, stamp: number, level: number): Task<void> {
    yield;
    const node = tree.readNode(sector, stamp, level);
    const shape = levels[tree.height - 1 - level];
    shape.sectors++;
    shape.cells += cellCount(view, node);
    shape.usedBytes += usedBytes(view, node);
    if (level === 0) return;
    for (const child of childrenOf(tree, node)) yield* measure(child.sector, child.stamp, level - 1);
  }
  if (tree.height > 0) yield* measure(tree.sector, tree.stamp, tree.height - 1);
  return levels;
}

const copied = new Cell();

/** Fills an empty tree with another's cells. They arrive in order, so its nodes end up full. */
export function* copyTree(source: Tree, target: Tree, draft: Draft, onCopied: (cells: number) => void): Task<void> {
  const { bytes, view } = source.file.cache;
  for (let rank = 0; rank < source.count; ) {
    const { node, count: weight } = source.leafAt(rank, true);
    const count = cellCount(view, node);
    // Inserting may evict the leaf.
    const starts = Array.from({ length: count + 1 }, (_, slot) => cellStart(view, node, slot) - node);
    const leaf = Buffer.from(bytes.subarray(node, node + starts[count]));
    for (let slot = 0; slot < count; slot++) {
      copied.clear().append(leaf, starts[slot], starts[slot + 1]);
      insertIntoTree(target, draft, copied, copied.length);
    }
    rank += weight;
    onCopied(weight);
    yield;
  }
}
