import { cellStart, setChild } from "../btree/node.ts";
import { childrenOf } from "../btree/traverse.ts";
import type { Tree } from "../btree/tree.ts";
import type { FileVersion } from "../files/schema/file-version.ts";
import type { Draft } from "../storage/draft.ts";
import { stampOf } from "../storage/format.ts";
import type { Task } from "../storage/task.ts";

interface Pointer {
  sector: number;
  stamp: number;
}

/**
 * A change that outgrows the cache writes some sectors several times with one stamp, so a disk that lost the last
 * write would pass off an earlier one. This moves those sectors, and the way to them, into an unused generation.
 */
export function* restampRewritten({ sectors, trees }: FileVersion, draft: Draft, generation: number): Task<void> {
  const { view } = sectors.cache;
  const newStamp = stampOf(generation);

  /** Children come first, so that each sector changes once. Answers whether this one did. */
  function* restamp(tree: Tree, { sector, stamp }: Pointer, level: number): Task<boolean> {
    if (!draft.hasAllocated(sectors, sector)) return false;
    const children = level === 0 ? [] : childrenOf(tree, tree.readNode(sector, stamp, level));
    const changedSlots: number[] = [];
    for (const [slot, child] of children.entries()) {
      if (yield* restamp(tree, child, level - 1)) changedSlots.push(slot);
    }
    if (changedSlots.length === 0 && !sectors.rewritten.has(sector)) return false;
    const node = sectors.hold(sector, stamp);
    for (const slot of changedSlots) setChild(view, cellStart(view, node, slot), children[slot].sector, newStamp);
    sectors.setGeneration(node, generation);
    yield;
    return true;
  }

  for (const tree of trees) {
    if (tree.height > 0 && (yield* restamp(tree, tree, tree.height - 1))) tree.stamp = newStamp;
  }
  sectors.rewritten.clear();
}
