import { cellCount, cellStart, childCount, childSector, childStamp } from "../../btree/node.ts";
import type { Tree } from "../../btree/tree.ts";
import type { Task } from "../../storage/task.ts";
import { isPauseDue } from "../pacing.ts";
import type { Range } from "../ranges.ts";

/** Where a node is, and the ranks under it. */
export interface NodeRange extends Range {
  sector: number;
  stamp: number;
}

/** In order. It reads only the branches. */
export function* leavesOf(tree: Tree): Task<NodeRange[]> {
  let nodes = tree.height === 0 ? [] : [{ sector: tree.sector, stamp: tree.stamp, from: 0, to: tree.count }];
  for (let level = tree.height - 1; level > 0; level--) {
    const children: NodeRange[] = [];
    for (const branch of nodes) if (isPauseDue(pushChildren(tree, branch, level, children))) yield;
    nodes = children;
  }
  return nodes;
}

/** Answers how many there are. */
function pushChildren(tree: Tree, branch: NodeRange, level: number, children: NodeRange[]): number {
  const { view } = tree.file.cache;
  const node = tree.readNode(branch.sector, branch.stamp, level);
  const count = cellCount(view, node);
  for (let slot = 0, from = branch.from; slot < count; slot++) {
    const cell = cellStart(view, node, slot);
    const to = from + childCount(view, cell);
    children.push({ sector: childSector(view, cell), stamp: childStamp(view, cell), from, to });
    from = to;
  }
  return count;
}
