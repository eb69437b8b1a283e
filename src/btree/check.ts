import type { ProtocolError } from "../../protocol/errors.ts";
import { isFailure } from "../storage/failures.ts";
import type { Task } from "../storage/task.ts";
import { cellCount, cellStart, subtreeCount } from "./node.ts";
import { type Child, childrenOf } from "./traverse.ts";
import type { Tree } from "./tree.ts";

export interface TreeInspector {
  /** Sectors met so far in this file. No two pointers may share one. */
  seen: Set<number>;
  report(problem: ProtocolError): void;
  onChecked(cells: number): void;
}

const NO_BOUND = Buffer.alloc(0);

/** Reads every sector of a tree from disk, and checks its checksum, level, order and count. */
export function* checkTree(tree: Tree, inspector: TreeInspector): Task<void> {
  if (tree.height === 0) return;
  const root: Child = { sector: tree.sector, stamp: tree.stamp, count: tree.count, separator: NO_BOUND };
  yield* checkSubtree(tree, inspector, root, tree.height - 1, NO_BOUND, undefined);
}

function* checkSubtree(
  tree: Tree,
  inspector: TreeInspector,
  pointer: Child,
  level: number,
  low: Buffer,
  high: Buffer | undefined,
): Task<void> {
  yield;
  const { file } = tree;
  let children: Child[];
  try {
    if (inspector.seen.has(pointer.sector)) throw file.damageAt(pointer.sector, "it is used twice");
    inspector.seen.add(pointer.sector);
    const node = tree.checkLevel(file.readFromDisk(pointer.sector, pointer.stamp), pointer.sector, level);
    if (subtreeCount(file.cache.view, node, tree.isWeighted) !== pointer.count)
      throw file.damageAt(pointer.sector, "its count is wrong");
    children = level === 0 ? [] : childrenOf(tree, node);
    const isOrdered = level === 0 ? isLeafOrdered(tree, node, low, high) : areSeparatorsOrdered(children, low, high);
    if (!isOrdered) throw file.damageAt(pointer.sector, "its entries are out of order");
  } catch (error) {
    if (!isFailure(error, "Corrupt")) throw error;
    inspector.report(error);
    return;
  }
  if (level === 0) inspector.onChecked(pointer.count);
  for (const [slot, child] of children.entries()) {
    const childHigh = children[slot + 1]?.separator ?? high;
    yield* checkSubtree(tree, inspector, child, level - 1, slot === 0 ? low : child.separator, childHigh);
  }
}

function isLeafOrdered(tree: Tree, node: number, low: Buffer, high: Buffer | undefined): boolean {
  const { bytes, view } = tree.file.cache;
  const count = cellCount(view, node);
  const startOf = (slot: number): number => cellStart(view, node, slot);
  for (let slot = 1; slot < count; slot++) {
    if (bytes.compare(bytes, startOf(slot), startOf(slot + 1), startOf(slot - 1), startOf(slot)) >= 0) return false;
  }
  if (low.compare(bytes, startOf(0), startOf(1)) > 0) return false;
  return !high || high.compare(bytes, startOf(count - 1), startOf(count)) > 0;
}

function areSeparatorsOrdered(children: Child[], low: Buffer, high: Buffer | undefined): boolean {
  const bounds = [low, ...children.slice(1).map((child) => child.separator), ...(high ? [high] : [])];
  return children[0].separator.length === 0 && bounds.every((bound, i) => i === 0 || bounds[i - 1].compare(bound) < 0);
}
