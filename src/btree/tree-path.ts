import type { Draft } from "../storage/draft.ts";
import { SECTOR_NUMBER } from "../storage/format.ts";
import type { Cell } from "./cell.ts";
import {
  cellCount,
  cellStart,
  childCount,
  childSector,
  childStamp,
  copyNode,
  initializeNode,
  setChild,
  setChildCount,
  weightOf,
} from "./node.ts";
import { hasKeyAt, isPastLast, searchBranch, searchLeaf } from "./search.ts";
import type { Tree } from "./tree.ts";

const MAX_HEIGHT = 256;

// One edit runs at a time and never pauses, so all paths can share these. Both are indexed by level.
const pathSectors = new Uint32Array(MAX_HEIGHT);
const pathSlots = new Int32Array(MAX_HEIGHT);

/**
 * The way from a tree's root to one place in a leaf, as an edit needs it. It keeps sector numbers,
 * not addresses, so the cache may evict any node that the edit is not working on.
 */
export class TreePath {
  readonly slots = pathSlots;
  /** Whether the place is after every cell of the tree. */
  isAtEnd = false;
  /** What the cell that `locate` found counts for. */
  foundWeight = 0;

  constructor(
    readonly tree: Tree,
    readonly draft: Draft,
  ) {}

  /** Goes to where the key is or would be, changing nothing, and says whether it is there. */
  locate(key: Cell): boolean {
    const { tree, slots } = this;
    const view = tree.file.cache.view;
    let isAtEnd = true;
    let node = tree.readNode(tree.sector, tree.stamp, tree.height - 1);
    for (let level = tree.height - 1; level > 0; level--) {
      const isLast = tree.growsAtEnd && isPastLast(view, node, key, false);
      const slot = isLast ? cellCount(view, node) - 1 : searchBranch(view, node, key, false);
      slots[level] = slot;
      isAtEnd &&= slot === cellCount(view, node) - 1;
      const cell = cellStart(view, node, slot);
      node = tree.readNode(childSector(view, cell), childStamp(view, cell), level - 1);
    }
    const isPast = tree.growsAtEnd && isPastLast(view, node, key, true);
    slots[0] = isPast ? cellCount(view, node) : searchLeaf(view, node, key, false);
    this.isAtEnd = isAtEnd && slots[0] === cellCount(view, node);
    tree.growsAtEnd = this.isAtEnd;
    if (!hasKeyAt(view, node, slots[0], key)) return false;
    this.foundWeight = weightOf(view, cellStart(view, node, slots[0] + 1), tree.isWeighted);
    return true;
  }

  /** Makes the whole path the draft's own, and adds `delta` to its counts. Answers the leaf. */
  claim(delta: number): number {
    const { tree, slots } = this;
    const view = tree.file.cache.view;
    let node = this.own(tree.sector, tree.stamp);
    tree.sector = this.sectorOf(node);
    tree.stamp = this.draft.stamp;
    tree.count += delta;
    pathSectors[tree.height - 1] = tree.sector;
    for (let level = tree.height - 1; level > 0; level--) {
      const cell = cellStart(view, node, slots[level]);
      setChildCount(view, cell, childCount(view, cell) + delta);
      node = this.ownChild(cell);
      pathSectors[level - 1] = this.sectorOf(node);
    }
    return node;
  }

  /** The claimed node at this level, ready to change. */
  nodeAt(level: number): number {
    return this.own(pathSectors[level], this.draft.stamp);
  }

  /** Makes a child the draft's own, given its cell in a parent that already is. */
  ownChild(cell: number): number {
    const view = this.tree.file.cache.view;
    const child = this.own(childSector(view, cell), childStamp(view, cell));
    setChild(view, cell, this.sectorOf(child), this.draft.stamp);
    return child;
  }

  newNode(level: number): number {
    const node = this.draft.allocate(this.tree.file);
    initializeNode(this.tree.file.cache.view, node, level);
    return node;
  }

  sectorOf(node: number): number {
    return this.tree.file.cache.view.getUint32(node + SECTOR_NUMBER, true);
  }

  private own(sector: number, stamp: number): number {
    const file = this.tree.file;
    const node = file.hold(sector, stamp);
    if (this.draft.owns(file, node)) {
      file.markDirty(node);
      return node;
    }
    const copy = this.draft.allocate(file);
    copyNode(file.cache, node, copy);
    this.draft.retire(file, node);
    return copy;
  }
}
