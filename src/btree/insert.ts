import type { Draft } from "../storage/draft.ts";
import type { SectorCache } from "../storage/sector-cache.ts";
import { Cell } from "./cell.ts";
import {
  appendCells,
  bytesBefore,
  CHILD_BYTES,
  cellCount,
  cellStart,
  childCount,
  insertCell,
  MAX_CELL_BYTES,
  NODE_CAPACITY_BYTES,
  removeCell,
  replaceCell,
  SLOT_BYTES,
  setChild,
  setChildCount,
  subtreeCount,
  truncateNode,
  usedBytes,
  weightOf,
} from "./node.ts";
import type { Tree } from "./tree.ts";
import { TreePath } from "./tree-path.ts";

/** The cell that a split sends up to the parent. */
const promoted = new Cell();
const spare = new Cell();

/** Adds a cell whose first `keyLength` bytes are its key. `false` if the key is taken. */
export function insertIntoTree(tree: Tree, draft: Draft, cell: Cell, keyLength: number): boolean {
  const weight = checkedWeight(tree, cell);
  const path = new TreePath(tree, draft);
  if (tree.height === 0) {
    const root = growRoot(path);
    insertCell(tree.file.cache, root, 0, cell, cell.length);
    tree.count = weight;
    return true;
  }
  if (locateKey(path, cell, keyLength)) return false;

  const leaf = path.claim(weight);
  const cache = tree.file.cache;
  if (fits(cache, leaf, cell)) insertCell(cache, leaf, path.slots[0], cell, cell.length);
  else splitUpwards(path, leaf, cell);
  return true;
}

/** Puts a cell in place of the one that has its key. `false` if there is none. */
export function replaceInTree(tree: Tree, draft: Draft, cell: Cell, keyLength: number): boolean {
  const weight = checkedWeight(tree, cell);
  const path = new TreePath(tree, draft);
  if (tree.height === 0 || !locateKey(path, cell, keyLength)) return false;

  const leaf = path.claim(weight - path.foundWeight);
  const cache = tree.file.cache;
  const slot = path.slots[0];
  const growth = cell.length - (cellStart(cache.view, leaf, slot + 1) - cellStart(cache.view, leaf, slot));
  if (usedBytes(cache.view, leaf) + growth <= NODE_CAPACITY_BYTES) {
    replaceCell(cache, leaf, slot, cell, cell.length);
  } else {
    removeCell(cache, leaf, slot);
    splitUpwards(path, leaf, cell);
  }
  return true;
}

function checkedWeight(tree: Tree, cell: Cell): number {
  if (cell.length > MAX_CELL_BYTES) throw new Error(`A cell of ${cell.length} bytes does not fit in a sector.`);
  return weightOf(cell.view, cell.length, tree.isWeighted);
}

function locateKey(path: TreePath, cell: Cell, keyLength: number): boolean {
  const cellLength = cell.length;
  cell.length = keyLength;
  const isThere = path.locate(cell);
  cell.length = cellLength;
  return isThere;
}

function fits(cache: SectorCache, node: number, cell: Cell): boolean {
  return usedBytes(cache.view, node) + cell.length + SLOT_BYTES <= NODE_CAPACITY_BYTES;
}

function growRoot(path: TreePath): number {
  const root = path.newNode(path.tree.height++);
  path.tree.sector = path.sectorOf(root);
  path.tree.stamp = path.draft.stamp;
  return root;
}

function splitUpwards(path: TreePath, leaf: number, cell: Cell): void {
  const { tree, slots } = path;
  const cache = tree.file.cache;
  const view = cache.view;
  split(path, 0, leaf, slots[0], cell);
  for (let level = 1; level < tree.height; level++) {
    const node = path.nodeAt(level);
    const left = cellStart(view, node, slots[level]);
    setChildCount(view, left, childCount(view, left) - childCount(promoted.view, 0));
    if (fits(cache, node, promoted)) {
      insertCell(cache, node, slots[level] + 1, promoted, promoted.length);
      return;
    }
    split(path, level, node, slots[level] + 1, promoted);
  }

  setChild(spare.view, 0, tree.sector, tree.stamp);
  setChildCount(spare.view, 0, tree.count - childCount(promoted.view, 0));
  const root = growRoot(path);
  insertCell(cache, root, 0, spare, CHILD_BYTES);
  insertCell(cache, root, 1, promoted, promoted.length);
}

/** Shares a full node's cells and one more with a new right sibling, and leaves the sibling's cell in `promoted`. */
function split(path: TreePath, level: number, left: number, slot: number, cell: Cell): void {
  const cache = path.tree.file.cache;
  const { bytes, view } = cache;
  // Ascending input would leave every node half empty if it split in the middle.
  const leftCount = path.isAtEnd ? slot : balancedCount(view, left, slot, cell.length + SLOT_BYTES);
  const goesLeft = slot < leftCount;
  const firstMoved = goesLeft ? leftCount - 1 : leftCount;
  const right = path.newNode(level);
  appendCells(cache, left, firstMoved, right);
  truncateNode(view, left, firstMoved);
  if (goesLeft) insertCell(cache, left, slot, cell, cell.length);
  else insertCell(cache, right, slot - firstMoved, cell, cell.length);

  const first = cellStart(view, right, 0);
  promoted.length = CHILD_BYTES;
  if (level === 0) {
    promoted.append(bytes, first, first + separatorLength(cache, left, right));
  } else {
    promoted.append(bytes, first + CHILD_BYTES, cellStart(view, right, 1));
    dropFirstSeparator(cache, right);
  }
  setChild(promoted.view, 0, path.sectorOf(right), path.draft.stamp);
  setChildCount(promoted.view, 0, subtreeCount(view, right, path.tree.isWeighted));
}

/** How many cells, the new one counted, stay left so that the fuller side is least full. */
function balancedCount(view: DataView, node: number, slot: number, addedBytes: number): number {
  const totalBytes = usedBytes(view, node) + addedBytes;
  let best = 1;
  let bestBytes = totalBytes;
  for (let count = 1; count <= cellCount(view, node); count++) {
    const leftBytes = slot < count ? bytesBefore(view, node, count - 1) + addedBytes : bytesBefore(view, node, count);
    const fullerBytes = Math.max(leftBytes, totalBytes - leftBytes);
    if (fullerBytes >= bestBytes) break;
    best = count;
    bestBytes = fullerBytes;
  }
  return best;
}

/** The shortest start of the right leaf's first cell that sorts after the left leaf's last. */
function separatorLength({ bytes, view }: SectorCache, left: number, right: number): number {
  const last = cellStart(view, left, cellCount(view, left) - 1);
  const first = cellStart(view, right, 0);
  const longest = cellStart(view, right, 1) - first;
  let length = 1;
  while (length < longest && bytes[last + length - 1] === bytes[first + length - 1]) length++;
  return length;
}

export function dropFirstSeparator(cache: SectorCache, branch: number): void {
  const first = cellStart(cache.view, branch, 0);
  spare.clear().append(cache.bytes, first, first + CHILD_BYTES);
  removeCell(cache, branch, 0);
  insertCell(cache, branch, 0, spare, CHILD_BYTES);
}
