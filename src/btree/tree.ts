import { SECTOR_BYTES } from "../storage/format.ts";
import type { SectorFile } from "../storage/sector-file.ts";
import type { Cell, Span } from "./cell.ts";
import {
  cellCount,
  cellStart,
  childCount,
  childSector,
  childStamp,
  countUnder,
  levelOf,
  subtreeCount,
  weightBefore,
  weightOf,
} from "./node.ts";
import { hasKeyAt, searchBranch, searchLeaf } from "./search.ts";

export interface TreeRoot {
  sector: number;
  stamp: number;
  count: number;
  /** 0 for an empty tree, which has no sectors. */
  height: number;
}

export const EMPTY_ROOT: Readonly<TreeRoot> = { sector: 0, stamp: 0, count: 0, height: 0 };

/** A leaf in the cache, the rank of its first cell, and what its cells count for. */
export interface Leaf {
  node: number;
  firstRank: number;
  count: number;
}

/** The leaf in which a search ends. One of few cells is often passed by, so here is its right neighbour too. */
export interface Approach {
  sector: number;
  stamp: number;
  /** 0 unless the two have the same parent. */
  nextSector: number;
  nextStamp: number;
}

/** A slot in a branch just above the leaves, the rank of the first cell under it, and the rank at which the branch ends. */
export class BranchPlace {
  sector = 0;
  stamp = 0;
  slot = 0;
  firstRank = 0;
  endRank = 0;

  moveTo(sector: number, stamp: number, slot: number, firstRank: number, endRank: number): void {
    this.sector = sector;
    this.stamp = stamp;
    this.slot = slot;
    this.firstRank = firstRank;
    this.endRank = endRank;
  }
}

/**
 * A counted B+tree: a sorted set of byte strings, called cells. A cell starts with its key, and may go on with
 * a payload. No key may be a prefix of another, so the tree need not know where keys end.
 * A cell's rank is the number of cells before it. In a weighted tree a cell stands for as many entries as its last
 * byte says, and counts and ranks are of those entries. This class only reads.
 */
export class Tree implements TreeRoot {
  sector: number;
  stamp: number;
  count: number;
  height: number;
  /** The last edit was past every cell, so the next looks there before it searches. */
  growsAtEnd = false;

  constructor(
    readonly file: SectorFile,
    root: TreeRoot,
    readonly isWeighted = false,
  ) {
    this.sector = root.sector;
    this.stamp = root.stamp;
    this.count = root.count;
    this.height = root.height;
  }

  /** The cell with this key. */
  find(key: Cell): Span | undefined {
    return this.height === 0 ? undefined : this.findIn(this.leafFor(key), key);
  }

  /**
   * As `find`, for keys that spell a number, which `numberAt` reads. Where the numbers have no gaps the leaf's first
   * one tells the slot, and that spares the search its trips to memory.
   */
  findNumbered(key: Cell, number: number, numberAt: (bytes: Uint8Array, start: number) => number): Span | undefined {
    if (this.height === 0) return undefined;
    const { bytes, view } = this.file.cache;
    const node = this.leafFor(key);
    const slot = number - numberAt(bytes, cellStart(view, node, 0));
    return slot >= 0 && hasKeyAt(view, node, slot, key) ? this.span(node, slot) : this.findIn(node, key);
  }

  /** The first cell at or after the probe. With its `approach`, the tree must not have changed since. */
  seek(probe: Cell, approach = this.approach(probe)): Span | undefined {
    if (this.height === 0) return undefined;
    const { sector, stamp, nextSector, nextStamp } = approach;
    const view = this.file.cache.view;
    const node = this.readNode(sector, stamp, 0);
    const slot = searchLeaf(view, node, probe, false);
    if (slot < cellCount(view, node)) return this.span(node, slot);
    return nextSector === 0 ? this.at(this.rank(probe)) : this.span(this.readNode(nextSector, nextStamp, 0), 0);
  }

  /** The part of a `seek` that reads only branches. */
  approach(probe: Cell): Approach {
    const view = this.file.cache.view;
    let { sector, stamp } = this;
    let nextSector = 0;
    let nextStamp = 0;
    for (let level = this.height - 1; level > 0; level--) {
      const branch = this.readNode(sector, stamp, level);
      const slot = searchBranch(view, branch, probe, false);
      sector = childSector(view, cellStart(view, branch, slot));
      stamp = childStamp(view, cellStart(view, branch, slot));
      if (level > 1 || slot + 1 === cellCount(view, branch)) continue;
      nextSector = childSector(view, cellStart(view, branch, slot + 1));
      nextStamp = childStamp(view, cellStart(view, branch, slot + 1));
    }
    return { sector, stamp, nextSector, nextStamp };
  }

  /** Has the processor fetch what searches of these leaves read first, so that they wait for memory together. */
  prefetch(approaches: readonly Approach[]): void {
    const { file } = this;
    const { bytes, view } = file.cache;
    let sum = 0;
    for (let at = 0; at < approaches.length; at++) {
      const leaf = file.peek(approaches[at].sector);
      const next = file.peek(approaches[at].nextSector);
      sum += bytes[leaf] + bytes[leaf + SECTOR_BYTES - 1] + bytes[next] + bytes[next + SECTOR_BYTES - 1];
    }
    for (let at = 0; at < approaches.length; at++) {
      const leaf = file.peek(approaches[at].sector);
      // These slots may hold anything, and an array, unlike a view, lets a read stray outside it.
      sum += bytes[cellStart(view, leaf, 1)] + bytes[cellStart(view, leaf, 2)];
    }
    file.cache.prefetched = sum;
  }

  /** The last cell that sorts before the prefix, or starts with it. */
  seekBack(prefix: Cell): Span | undefined {
    if (this.height === 0) return undefined;
    const node = this.leafFor(prefix, true);
    const slot = searchLeaf(this.file.cache.view, node, prefix, true);
    return slot > 0 ? this.span(node, slot - 1) : this.at(this.rankPast(prefix) - 1);
  }

  /** How many cells sort before the probe. */
  rank(probe: Cell): number {
    return this.rankOf(probe, false);
  }

  /** How many cells sort before the prefix, or start with it. */
  rankPast(prefix: Cell): number {
    return this.rankOf(prefix, true);
  }

  /** The ranks of the cells that start with the prefix. That takes one descent, unless they reach their leaf's end. */
  rangeOf(prefix: Cell): { from: number; to: number } {
    if (this.height === 0) return { from: 0, to: 0 };
    const view = this.file.cache.view;
    const { node, firstRank } = this.rankedLeafFor(prefix, false);
    const first = searchLeaf(view, node, prefix, false);
    const end = searchLeaf(view, node, prefix, true);
    const from = firstRank + weightBefore(view, node, first, this.isWeighted);
    if (end === cellCount(view, node)) return { from, to: this.rankPast(prefix) };
    let to = from;
    for (let slot = first; slot < end; slot++) to += weightOf(view, cellStart(view, node, slot + 1), this.isWeighted);
    return { from, to };
  }

  at(rank: number): Span | undefined {
    if (rank < 0 || rank >= this.count) return undefined;
    const { node, firstRank } = this.leafAt(rank);
    if (!this.isWeighted) return this.span(node, rank - firstRank);
    const view = this.file.cache.view;
    let slot = 0;
    for (let end = firstRank; end <= rank; ) end += weightOf(view, cellStart(view, node, ++slot), true);
    return this.span(node, slot - 1);
  }

  /**
   * The leaf that holds the cell of this rank, which must exist. A long scan says so, and spares the cache.
   * With a `place`, the search starts from the last one's if it can. The tree must not have changed since.
   */
  leafAt(rank: number, isScan = false, place?: BranchPlace): Leaf {
    const view = this.file.cache.view;
    const resumes = place !== undefined && rank >= place.firstRank && rank < place.endRank;
    let { sector, stamp } = resumes ? place : this;
    let firstRank = resumes ? place.firstRank : 0;
    let endRank = resumes ? place.endRank : this.count;
    for (let level = resumes ? 1 : this.height - 1; level > 0; level--) {
      const node = this.readNode(sector, stamp, level);
      const last = cellCount(view, node) - 1;
      let slot = resumes ? place.slot : 0;
      let cell = cellStart(view, node, slot);
      while (slot < last && firstRank + childCount(view, cell) <= rank) {
        firstRank += childCount(view, cell);
        cell = cellStart(view, node, ++slot);
      }
      if (level === 1) place?.moveTo(sector, stamp, slot, firstRank, endRank);
      endRank = firstRank + childCount(view, cell);
      sector = childSector(view, cell);
      stamp = childStamp(view, cell);
    }
    const node = isScan ? this.file.readOnce(sector, stamp) : this.file.read(sector, stamp);
    if (isScan) this.file.cache.prefetch(node, node + SECTOR_BYTES);
    this.checkLevel(node, sector, 0);
    const count = subtreeCount(view, node, this.isWeighted);
    if (!(rank >= firstRank && rank < firstRank + count)) throw this.file.damageAt(sector, "its count is wrong");
    return { node, firstRank, count };
  }

  span(node: number, slot: number): Span {
    const { bytes, view } = this.file.cache;
    return { bytes, start: cellStart(view, node, slot), end: cellStart(view, node, slot + 1) };
  }

  readNode(sector: number, stamp: number, level: number): number {
    return this.checkLevel(this.file.read(sector, stamp), sector, level);
  }

  checkLevel(node: number, sector: number, level: number): number {
    if (levelOf(this.file.cache.view, node) !== level) throw this.file.damageAt(sector, "it is at the wrong level");
    return node;
  }

  private findIn(leaf: number, key: Cell): Span | undefined {
    const view = this.file.cache.view;
    const slot = searchLeaf(view, leaf, key, false);
    return hasKeyAt(view, leaf, slot, key) ? this.span(leaf, slot) : undefined;
  }

  /** The leaf in which a search for the probe ends. The tree must not be empty. */
  leafFor(probe: Cell, pastPrefix = false): number {
    const view = this.file.cache.view;
    let node = this.readNode(this.sector, this.stamp, this.height - 1);
    for (let level = this.height - 2; level >= 0; level--) {
      const cell = cellStart(view, node, searchBranch(view, node, probe, pastPrefix));
      node = this.readNode(childSector(view, cell), childStamp(view, cell), level);
    }
    return node;
  }

  private rankOf(probe: Cell, pastPrefix: boolean): number {
    if (this.height === 0) return 0;
    const view = this.file.cache.view;
    const { node, firstRank } = this.rankedLeafFor(probe, pastPrefix);
    return firstRank + weightBefore(view, node, searchLeaf(view, node, probe, pastPrefix), this.isWeighted);
  }

  /** As `leafFor`, and it counts the cells before the leaf. */
  private rankedLeafFor(probe: Cell, pastPrefix: boolean): Leaf {
    const view = this.file.cache.view;
    let node = this.readNode(this.sector, this.stamp, this.height - 1);
    let total = this.count;
    let rank = 0;
    for (let level = this.height - 2; level >= 0; level--) {
      const slot = searchBranch(view, node, probe, pastPrefix);
      const count = cellCount(view, node);
      // Adding up from the nearer end halves the work.
      rank += 2 * slot < count ? countUnder(view, node, 0, slot) : total - countUnder(view, node, slot, count);
      const cell = cellStart(view, node, slot);
      total = childCount(view, cell);
      node = this.readNode(childSector(view, cell), childStamp(view, cell), level);
    }
    return { node, firstRank: rank, count: total };
  }
}
