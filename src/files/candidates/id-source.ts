// The one way in which an index of any kind names candidates. Sources compose: see compose.ts.

import type { Meter } from "./costs.ts";

/** Ids ascend, unless `reverse`. With `after`, only those that come behind it are wanted. */
export interface IdOrder {
  reverse: boolean;
  after?: number;
}

export const ASCENDING: IdOrder = { reverse: false };

/** No id comes twice. An empty batch is a chance to pause. */
export type IdBatches = Iterable<readonly number[]>;

/** The ids of all the records that meet some parts of a condition, and maybe of others. */
export interface IdSource {
  /** The names of those that it reads. */
  readonly indexes: readonly string[];
  /** The parts of the condition that all its records are known to meet. */
  readonly settles: readonly object[];
  /** How many entries it looks at, and how many ids it is likely to give. */
  readonly size: number;
  readonly estimate: number;
  /** The estimate may be far too low. */
  readonly isGuess?: boolean;
  /** Before its first batch, and from there to its last. */
  readonly startCost: number;
  readonly readCost: number;
  /** How far apart its lowest and its highest id are, if it can tell at little cost. */
  span?(): number | undefined;
  batches(order: IdOrder, meter: Meter): IdBatches;
}
