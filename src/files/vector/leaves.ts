import type { Cell } from "../../btree/cell.ts";
import { cellCount, cellStart, childSector, childStamp } from "../../btree/node.ts";
import { searchBranch } from "../../btree/search.ts";
import type { Tree } from "../../btree/tree.ts";
import { SECTOR_BYTES, viewOf } from "../../storage/format.ts";

/**
 * The addresses of a tree's leaves in order, read as a scan. It leaves out those that end before the key `skipTo`,
 * which the caller may raise as it goes. Each branch is read once: a descent for each leaf would cost more than the leaf.
 */
export function leavesOf(tree: Tree, skipTo?: Cell): Iterator<number> {
  const { file } = tree;
  function* under(sector: number, stamp: number, level: number): Generator<number> {
    if (level === 0) return yield tree.checkLevel(file.readOnce(sector, stamp), sector, 0);
    const node = tree.readNode(sector, stamp, level);
    // Reading its children may evict it.
    const branch = viewOf(Buffer.from(file.cache.bytes.subarray(node, node + SECTOR_BYTES)));
    for (let slot = 0; slot < cellCount(branch, 0); slot++) {
      if (skipTo) slot = Math.max(slot, searchBranch(branch, 0, skipTo, false));
      const cell = cellStart(branch, 0, slot);
      yield* under(childSector(branch, cell), childStamp(branch, cell), level - 1);
    }
  }
  return tree.height === 0 ? [].values() : under(tree.sector, tree.stamp, tree.height - 1);
}
