// A scan is the one kind of iterator that queries read. This file has those that go in the order of the ids.

import type { Access } from "../bound-index/access.ts";
import { ListSource } from "../bound-index/list-source.ts";
import { COSTS, type Meter } from "../candidates/costs.ts";
import { IdGatherer } from "../candidates/id-gatherer.ts";
import type { IdBatches, IdOrder, IdSource } from "../candidates/id-source.ts";
import type { RecordBlock } from "../columns/record-block.ts";
import type { Page } from "../pairs/ranges.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import { allRows, type Rows } from "./field.ts";
import { idOf, type Order, type SortKey } from "./order.ts";
import type { Settled } from "./settled.ts";

export interface BlockRows {
  block: RecordBlock;
  rows: Rows;
}

/** Candidates: rows of blocks that are at hand, or ids, with the first parts of their sort key if they share those. Its strings are detached. */
export type Batch = { blocks: Iterable<BlockRows> } | { blocks?: undefined; ids: readonly number[]; key?: SortKey };

/** Whether the records whose sort key starts so all come before the page, or after it, or may be on it. */
export type KeyTest = (key: SortKey) => "before" | "after" | "wanted";

/** Gives each record that meets a query's condition, once, and maybe others. */
export interface Scan {
  /** The part of a bound index that it reads, if it reads one. */
  access?: Access;
  /** Whether it reads indexes, the records of some ids, or the records in a row. */
  reads: "index" | "ids" | "records";
  /** The names of those that it reads. */
  indexes: readonly string[];
  /** How many entries it looks at, and how many records it is likely to give. */
  size: number;
  estimate: number;
  /** The estimate may be far too low, so it says nothing against stopping early. */
  isGuess?: boolean;
  /** It gives no record that fails the condition. */
  isExact: boolean;
  /** It goes in the order of this many of the query's first items. With all of them, it starts behind `after`. */
  sortedBy: number;
  /** Its batches say enough to sort them, so no record is read for that. */
  hasKeys?: boolean;
  /** Among how many neighbouring records its own lie, if not among all. Infinite if it goes back and forth. */
  span?: number;
  /** It goes straight to a page, and gives only that. It is exact, and sorted by every item. */
  seeks?: boolean;
  /** What it costs before its first batch. */
  startCost: number;
  /** What each entry costs from then on, without reading its record. */
  entryCost: number;
  /** An empty batch is a chance to pause. It passes over the keys that are not wanted. */
  batches(page: Page, meter: Meter, placeOf?: KeyTest): Iterable<Batch>;
}

/** What a scan needs to know of a query, beside its condition. */
export interface Ordering {
  order: Order;
  after?: SortKey;
}

/** From `low` to `high`, both included. */
export interface IdRange {
  low: number;
  high: number;
}

/** Where ids come one way or the other, and so are sorted by the whole of an order by id. */
function idOrder({ order, after }: Ordering): IdOrder & { sortedBy: number } {
  if (!order.isById) return { sortedBy: 0, reverse: order.idsDescend };
  return { sortedBy: 1, reverse: order.idsDescend, after: after && idOf(after) };
}

/** Reads the records themselves. */
export function tableScan(reader: BlockReader, ids: IdRange, isExact: boolean, ordering: Ordering): Scan {
  const { sortedBy, reverse, after: afterId } = idOrder(ordering);
  const low = afterId === undefined || reverse ? ids.low : Math.max(ids.low, afterId + 1);
  const high = afterId === undefined || !reverse ? ids.high : Math.min(ids.high, afterId - 1);
  const rankOf = (rid: number): number =>
    rid <= 1 ? 0 : rid > Number.MAX_SAFE_INTEGER ? reader.count : reader.rankOf(rid);
  const [from, to] = [rankOf(low), rankOf(high + 1)];
  const size = Math.max(0, to - from);
  const seeks = isExact && sortedBy > 0;
  return {
    reads: "records",
    indexes: [],
    size,
    estimate: size,
    span: size,
    isExact,
    sortedBy,
    seeks,
    startCost: 0,
    entryCost: 0,
    batches: ({ offset, limit }) => [
      {
        blocks: rowsByRank(reader, reverse ? to - 1 - offset : from + offset, Math.min(limit, size - offset), reverse),
      },
    ],
  };
}

function* rowsByRank(reader: BlockReader, first: number, count: number, reverse: boolean): Iterable<BlockRows> {
  if (count <= 0) return;
  let start = first === (reverse ? reader.count - 1 : 0) ? undefined : reader.idAt(first);
  for (const blocks of reader.blocksByLeaf(reverse, start)) {
    for (let at = 0; at < blocks.length; at++) {
      const block = blocks[at];
      let rows = allRows(block, reverse);
      if (start !== undefined) rows = rows.slice(rows.indexOf(block.rowOf(start)));
      yield { block, rows: count < rows.length ? rows.slice(0, count) : rows };
      start = undefined;
      count -= rows.length;
      if (count <= 0) return;
    }
  }
}

/** Takes ids that a caller gave, and that may be of no record. */
export function listedIdScan(reader: BlockReader, ids: readonly number[], ordering: Ordering): Scan {
  const order = idOrder(ordering);
  return {
    reads: "ids",
    indexes: [],
    size: ids.length,
    estimate: ids.length,
    isExact: false,
    sortedBy: order.sortedBy,
    startCost: ids.length * COSTS.sortId,
    entryCost: 0,
    batches: () => existing(reader, new IdGatherer(order).add(ids).batches()),
  };
}

function* existing(reader: BlockReader, batches: IdBatches): Iterable<Batch> {
  for (const ids of batches) {
    yield { ids: [] };
    for (const rid of ids) yield { ids: reader.find(rid) ? [rid] : [] };
  }
}

export function settledScan({ index, ids }: Settled, ordering: Ordering): Scan {
  const { sortedBy, reverse, after: afterId } = idOrder(ordering);
  const behind = afterId === undefined ? ids : ids.filter((id) => (reverse ? id < afterId : id > afterId));
  return {
    reads: "index",
    indexes: [index.version.name],
    size: ids.length,
    estimate: ids.length,
    isExact: true,
    sortedBy,
    startCost: 0,
    entryCost: 0,
    batches: () => [{ ids: reverse ? behind.toReversed() : behind }],
  };
}

/** Reads the ids that a source gives. */
export function sourceScan(source: IdSource, isExact: boolean, ordering: Ordering): Scan {
  const { size, estimate, startCost, readCost } = source;
  const order = idOrder(ordering);
  return {
    access: source instanceof ListSource ? source.access : undefined,
    reads: "index",
    indexes: source.indexes,
    size,
    estimate,
    isGuess: source.isGuess,
    isExact,
    sortedBy: order.sortedBy,
    startCost,
    entryCost: readCost / Math.max(1, size),
    *batches(_, meter) {
      for (const ids of source.batches(order, meter)) yield { ids };
    },
  };
}

/** The records of a batch, in its order. Each block is loaded when it is asked for. */
export function* blocksOf(reader: BlockReader, ids: readonly number[]): Iterable<BlockRows> {
  for (let at = 0; at < ids.length; ) {
    const block = reader.get(ids[at]);
    const rows: number[] = [];
    for (; at < ids.length; at++) {
      const row = block.rowOf(ids[at]);
      if (row < 0) break;
      rows.push(row);
    }
    yield { block, rows };
  }
}
