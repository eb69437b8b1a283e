import type { Cell } from "../../btree/cell.ts";
import { CHILD_BYTES, cellCount, cellStart, childSector, childStamp } from "../../btree/node.ts";
import { compare, EQUAL, searchBranch } from "../../btree/search.ts";
import type { Tree } from "../../btree/tree.ts";
import { SECTOR_BYTES, viewOf } from "../../storage/format.ts";

interface Branch {
  /** A copy, since reading its children may evict it. */
  view: DataView;
  nextSlot: number;
}

/** Whether a child of a copied branch lies wholly before the key. Under a wide filter few do, so this spares a search. */
function endsBefore(view: DataView, slot: number, key: Cell): boolean {
  if (slot + 1 === cellCount(view, 0)) return false;
  return compare(view, cellStart(view, 0, slot + 1) + CHILD_BYTES, cellStart(view, 0, slot + 2), key) <= EQUAL;
}

/** A tree's leaves in order. Each branch is read once: a descent for each leaf would cost as much as scoring it. */
export class LeafScan {
  /** From the root down. */
  private readonly path: Branch[] = [];
  private hasBegun = false;

  constructor(private readonly tree: Tree) {}

  /** The next leaf's address, or undefined at the end. It leaves out those that end before the key `skipTo`. */
  next(skipTo?: Cell): number | undefined {
    const { tree, path } = this;
    let leaf: number | undefined;
    if (!this.hasBegun && tree.height > 0) leaf = this.enter(tree.sector, tree.stamp);
    this.hasBegun = true;
    while (leaf === undefined && path.length > 0) {
      const branch = path[path.length - 1];
      const { view } = branch;
      if (branch.nextSlot === cellCount(view, 0)) {
        path.pop();
        continue;
      }
      if (skipTo && endsBefore(view, branch.nextSlot, skipTo)) branch.nextSlot = searchBranch(view, 0, skipTo, false);
      const cell = cellStart(view, 0, branch.nextSlot++);
      leaf = this.enter(childSector(view, cell), childStamp(view, cell));
    }
    return leaf;
  }

  /** Answers a leaf's address, or else puts the branch on the path. */
  private enter(sector: number, stamp: number): number | undefined {
    const { tree, path } = this;
    const level = tree.height - 1 - path.length;
    if (level === 0) return tree.checkLevel(tree.file.readOnce(sector, stamp), sector, 0);
    const node = tree.readNode(sector, stamp, level);
    path.push({ view: viewOf(Buffer.from(tree.file.cache.bytes.subarray(node, node + SECTOR_BYTES))), nextSlot: 0 });
    return undefined;
  }
}
