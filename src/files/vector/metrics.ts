import type { Metric } from "../schema/vector-settings.ts";

/** Of a squared distance, it covers what doubles lose when the two lengths are far apart. */
const RELATIVE_ROUNDING = 1e-11;

export function exactScore(metric: Metric, query: Float32Array, vector: Float32Array): number {
  if (metric === "l2") {
    let squares = 0;
    for (let at = 0; at < query.length; at++) squares += (query[at] - vector[at]) ** 2;
    return 0 - Math.sqrt(squares);
  }
  const product = dotProduct(query, vector);
  if (metric === "dot" || product === 0) return product;
  return Math.max(-1, Math.min(1, product / Math.sqrt(dotProduct(query, query) * dotProduct(vector, vector))));
}

function dotProduct(left: Float32Array, right: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < left.length; at++) sum += left[at] * right[at];
  return sum;
}

/**
 * Every score rises with the cosine. So a bound on the cosine of two vectors, with their lengths, bounds their score.
 * `side` is 1 for an upper bound, and -1 for a lower one.
 */
export function scoreBound(metric: Metric, cosine: number, norm: number, queryNorm: number, side: 1 | -1): number {
  if (metric === "cosine") return cosine;
  const product = cosine * norm * queryNorm;
  if (metric === "dot") return product;
  const squares = (norm * norm + queryNorm * queryNorm) * (1 - side * RELATIVE_ROUNDING);
  return -Math.sqrt(Math.max(0, squares - 2 * product));
}

/**
 * Whether an upper `scoreBound` reaches some score, as one test that a kernel can make for any metric:
 * `cosine * (constant + linear * norm) - quadratic * norm * norm >= least`.
 */
export interface Cutoff {
  constant: number;
  linear: number;
  quadratic: number;
  least: number;
}

export function cutoffAt(metric: Metric, score: number, queryNorm: number): Cutoff {
  if (metric === "cosine") return { constant: 1, linear: 0, quadratic: 0, least: score };
  if (metric === "dot") return { constant: 0, linear: queryNorm, quadratic: 0, least: score };
  const quadratic = 1 - RELATIVE_ROUNDING;
  return { constant: 0, linear: 2 * queryNorm, quadratic, least: quadratic * queryNorm * queryNorm - score * score };
}
