import { cellCount, cellStart, childCount, childSector, childStamp } from "../../btree/node.ts";
import type { Tree } from "../../btree/tree.ts";
import type { Task } from "../../storage/task.ts";
import type { Range } from "../pairs/ranges.ts";
import { isPauseDue } from "../work/pacing.ts";
import type { FileSummaries, LeafPointer } from "./file-summaries.ts";
import type { SectorSet } from "./sector-set.ts";

/** Where a node is, and the ranks under it. */
export type NodeRange = LeafPointer & Range;
type Visit = (sector: number, stamp: number, from: number, to: number) => void;

/** The leaves that have no summary. The others are added to `summarized`. It reads only the branches. */
export function* unsummarizedLeaves(tree: Tree, summaries: FileSummaries, summarized: SectorSet): Task<NodeRange[]> {
  let level = tree.height - 1;
  let nodes: NodeRange[] = [];
  const visit: Visit = (sector, stamp, from, to) => {
    if (level === 0 && summaries.has(sector, stamp)) summarized.add(sector);
    else nodes.push({ sector, stamp, from, to });
  };
  if (level >= 0) visit(tree.sector, tree.stamp, 0, tree.count);
  while (level-- > 0) {
    const branches = nodes;
    nodes = [];
    for (const branch of branches) if (isPauseDue(forEachChild(tree, branch, level + 1, visit))) yield;
  }
  return nodes;
}

/** Answers how many there are. */
function forEachChild(tree: Tree, branch: NodeRange, level: number, visit: Visit): number {
  const { view } = tree.file.cache;
  const node = tree.readNode(branch.sector, branch.stamp, level);
  const count = cellCount(view, node);
  for (let slot = 0, from = branch.from; slot < count; slot++) {
    const cell = cellStart(view, node, slot);
    const to = from + childCount(view, cell);
    visit(childSector(view, cell), childStamp(view, cell), from, to);
    from = to;
  }
  return count;
}
