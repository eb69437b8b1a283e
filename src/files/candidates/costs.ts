// What the planner weighs, and what a scan is charged as it runs. The unit is testing one row of a column.

export const COSTS = {
  /** Going down a tree to one leaf. */
  descent: 30,
  /** Finding a block, and opening it and a column. */
  block: 100,
  /** Taking up again the block that is open. */
  batch: 10,
  /** Reading a pair of an index. Where that costs more, because values are distinct, so does testing a row. */
  pair: 2,
  /** The same, where values come in long runs or most cells are not decoded. */
  cheapPair: 0.3,
  /** Putting one id in order among others. */
  sortId: 2,
  /** Comparing one id with those of another list. */
  mergeId: 1,
  /** Finding the value at a rank, and both ends of its pairs. */
  findTies: 300,
  /** Decoding a cell of an index. */
  cell: 15,
} as const;

const RECORDS_PER_BLOCK = 100;
const CELLS_PER_LEAF = 500;
/** So many look-ups are quick, whatever else could be done. */
const FEW_SEEKS = 64;
/** One to each end of a range, and one to read it. */
const DESCENTS_PER_SEEK = 3;

/** The work that a scan has really done. */
export interface Meter {
  cost: number;
}

/** What reading these pairs of one leaf has cost, at most. */
export function costOfLeaf(pairs: number, mayBeDistinct: boolean): number {
  return COSTS.descent + pairs * COSTS.cheapPair + (mayBeDistinct ? Math.min(pairs, CELLS_PER_LEAF) * COSTS.cell : 0);
}

/** Of reading in id order `count` records that lie among `among` neighbours. That loads no block twice. */
export function costOfRecords(count: number, among: number): number {
  return count + COSTS.block * Math.min(count, Math.ceil(among / RECORDS_PER_BLOCK));
}

/** Whether to look up this many values in an index, when the other way is to hash them and read every record. */
export function isWorthSeeking(count: number, recordCount: number): boolean {
  return count <= FEW_SEEKS || count * DESCENTS_PER_SEEK * COSTS.descent <= 2 * costOfRecords(recordCount, recordCount);
}
