import type { Draft } from "../storage/draft.ts";
import { Cell } from "./cell.ts";
import { dropFirstSeparator } from "./insert.ts";
import {
  appendCells,
  CHILD_BYTES,
  cellCount,
  cellStart,
  childCount,
  childSector,
  childStamp,
  insertCell,
  NODE_CAPACITY_BYTES,
  removeCell,
  setChildCount,
  usedBytes,
} from "./node.ts";
import { EMPTY_ROOT, type Tree } from "./tree.ts";
import { TreePath } from "./tree-path.ts";

/** Well under half, so that a node fresh from a split does not merge again at the first removal. */
const SPARSE_BYTES = NODE_CAPACITY_BYTES * 0.4;
const MAX_MERGED_BYTES = NODE_CAPACITY_BYTES * 0.9;

const joint = new Cell();

/** Removes the cell with this key. `false` if there is none. */
export function removeFromTree(tree: Tree, draft: Draft, key: Cell): boolean {
  if (tree.height === 0) return false;
  const path = new TreePath(tree, draft);
  if (!path.locate(key)) return false;
  removeCell(tree.file.cache, path.claim(-path.foundWeight), path.slots[0]);

  let level = 0;
  while (level < tree.height - 1 && dissolveIfSparse(path, level)) level++;
  if (level === tree.height - 1) shrinkRoot(path);
  return true;
}

/** Drops an empty node or merges a sparse one, and says whether its parent lost a cell. */
function dissolveIfSparse(path: TreePath, level: number): boolean {
  const file = path.tree.file;
  const view = file.cache.view;
  const node = path.nodeAt(level);
  if (usedBytes(view, node) >= SPARSE_BYTES) return false;
  const slot = path.slots[level + 1];
  if (cellCount(view, node) > 0) return tryMerge(path, level, slot - 1) || tryMerge(path, level, slot);

  path.draft.retire(file, node);
  const parent = path.nodeAt(level + 1);
  removeCell(file.cache, parent, slot);
  if (slot === 0 && cellCount(view, parent) > 0) dropFirstSeparator(file.cache, parent);
  return true;
}

/** Moves the cells of the child after `leftSlot` into the child at `leftSlot`, if both exist and there is room. */
function tryMerge(path: TreePath, level: number, leftSlot: number): boolean {
  const { tree } = path;
  const cache = tree.file.cache;
  const { bytes, view } = cache;
  const parent = path.nodeAt(level + 1);
  if (leftSlot < 0 || leftSlot + 1 >= cellCount(view, parent)) return false;
  const holdChild = (cell: number): number => {
    const sector = childSector(view, cell);
    return tree.checkLevel(tree.file.hold(sector, childStamp(view, cell)), sector, level);
  };

  const leftCell = cellStart(view, parent, leftSlot);
  const rightCell = cellStart(view, parent, leftSlot + 1);
  const separatorStart = rightCell + CHILD_BYTES;
  const separatorEnd = cellStart(view, parent, leftSlot + 2);
  const right = holdChild(rightCell);
  const addedBytes = usedBytes(view, right) + (level === 0 ? 0 : separatorEnd - separatorStart);
  if (usedBytes(view, holdChild(leftCell)) + addedBytes > MAX_MERGED_BYTES) return false;

  const left = path.ownChild(leftCell);
  if (level > 0) {
    // The right branch's first child is first no longer, so it takes the separator that the parent had for it.
    const first = cellStart(view, right, 0);
    joint
      .clear()
      .append(bytes, first, first + CHILD_BYTES)
      .append(bytes, separatorStart, separatorEnd);
    insertCell(cache, left, cellCount(view, left), joint, joint.length);
  }
  appendCells(cache, right, level > 0 ? 1 : 0, left);
  path.draft.retire(tree.file, right);
  setChildCount(view, leftCell, childCount(view, leftCell) + childCount(view, rightCell));
  removeCell(cache, parent, leftSlot + 1);
  return true;
}

function shrinkRoot({ tree, draft }: TreePath): void {
  const view = tree.file.cache.view;
  while (tree.height > 0) {
    const root = tree.file.hold(tree.sector, tree.stamp);
    const count = cellCount(view, root);
    if (count > (tree.height === 1 ? 0 : 1)) return;
    if (count === 0) {
      Object.assign(tree, EMPTY_ROOT);
    } else {
      const cell = cellStart(view, root, 0);
      tree.sector = childSector(view, cell);
      tree.stamp = childStamp(view, cell);
      tree.height--;
    }
    draft.retire(tree.file, root);
  }
}
