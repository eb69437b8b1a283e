/** @module-tag slow */

import { describe, expect, test } from "vitest";
import { failEachCall } from "./failed-calls.ts";
import { makeWorkload } from "./workload.ts";

describe("a failed I/O loses nothing, and service resumes", { timeout: 300_000 }, () => {
  test("for every call and fault of a short workload", async () => {
    expect(await failEachCall(makeWorkload(6, 1), {})).toBeGreaterThanOrEqual(400);
  });

  test.each([
    ["full", 1],
    ["full", 2],
    ["relaxed", 3],
  ])("for a sample from a long workload, with %s durability and seed %i", async (durability, seed) => {
    expect(await failEachCall(makeWorkload(seed, 16), { durability, stride: 70 })).toBeGreaterThanOrEqual(30);
  });
});
