import type { Results, Source } from "../results.ts";

/** Less is better, except for a score. */
export type Unit = "microseconds" | "bytes" | "score";

export interface Comparison {
  work: string;
  ours: Source;
  against: string;
  /** Another figure, or a fixed bound. */
  theirs: Source | number;
  /** How many times better sectord has to be. Below 1, it may be that much worse. */
  target?: number;
  /** Microseconds, unless it is given. */
  unit?: Unit;
}

export interface Outcome {
  work: string;
  against: string;
  ours: string;
  theirs: string;
  /** Above 1, sectord is better. */
  ratio: number;
  target: number | undefined;
  isMissed: boolean;
}

export function rounded(value: number): string {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function figure(value: number, unit: Unit = "microseconds"): string {
  if (unit === "score") return rounded(value);
  if (unit === "bytes") return `${rounded(value / 1e6)} MB`;
  if (value >= 1e6) return `${rounded(value / 1e6)} s`;
  return value < 1000 ? `${rounded(value)} µs` : `${rounded(value / 1000)} ms`;
}

/** Undefined if a side was not measured. */
export function outcomeOf(row: Comparison, results: Results): Outcome | undefined {
  const ours = results.median(row.ours);
  const theirs = typeof row.theirs === "number" ? row.theirs : results.median(row.theirs);
  if (ours === undefined || theirs === undefined) return undefined;
  const { work, against, target, unit } = row;
  const ratio = unit === "score" ? ours / theirs : theirs / ours;
  const isMissed = ratio < (target ?? 0);
  return { work, against, ours: figure(ours, unit), theirs: figure(theirs, unit), ratio, target, isMissed };
}

export function outcomesOf(rows: Comparison[], results: Results): Outcome[] {
  return rows.flatMap((row) => outcomeOf(row, results) ?? []);
}
