import { vi } from "vitest";
import { TimeSlice } from "../../src/server/runner/time-slice.ts";

/**
 * A call's answer, and how many pauses it offered, which is its cost by the engine's own count. With a `measure`, also
 * how much that rose in all, and at most between two of the pauses.
 */
export async function workOf(store, method, params, measure = () => 0) {
  const start = measure();
  const work = { pauses: 0, most: 0 };
  let last = start;
  const note = () => {
    work.most = Math.max(work.most, measure() - last);
    last = measure();
  };
  const offers = vi.spyOn(TimeSlice.prototype, "isOver", "get").mockImplementation(() => {
    work.pauses++;
    note();
    return false;
  });
  try {
    const answer = await store.call(method, params);
    note();
    return { ...work, answer, total: last - start };
  } finally {
    offers.mockRestore();
  }
}

/** Runs `work` with a measure: the sum of `amountOf` over the calls of a method. A mock would keep all their arguments. */
export async function counting(holder, name, amountOf, work) {
  const original = holder[name];
  let total = 0;
  holder[name] = function (...parameters) {
    const result = original.apply(this, parameters);
    total += amountOf(result, ...parameters);
    return result;
  };
  try {
    return await work(() => total);
  } finally {
    holder[name] = original;
  }
}
