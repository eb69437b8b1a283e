import { MAX_DIMENSIONS } from "../../../protocol/limits.ts";
import type { KindSchema } from "./kind-schema.ts";

const METRICS = ["cosine", "dot", "l2"] as const;
export type Metric = (typeof METRICS)[number];

export interface VectorSettings {
  kind: "vector";
  source: { file: string; field: string };
  dimensions: number;
  metric: Metric;
}

/** With a key and a trailer, this many bytes still fit in a cell. */
const MAX_CODES_PER_CELL = 4032;

export function cellsPerVector({ dimensions }: VectorSettings): number {
  return Math.ceil(dimensions / MAX_CODES_PER_CELL);
}

export const VECTOR_SCHEMA: KindSchema<VectorSettings> = {
  name: "a vector index",
  treeNames: () => ["vectors"],
  countPerEntry: cellsPerVector,
  areSettings,
};

function areSettings({ source, dimensions, metric }: VectorSettings): boolean {
  const isInRange = Number.isInteger(dimensions) && dimensions >= 1 && dimensions <= MAX_DIMENSIONS;
  return typeof source.field === "string" && isInRange && METRICS.includes(metric);
}
