import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";
import { KERNEL_STEP, kernelsFor } from "../../src/files/vector/kernels.ts";
import { SectorCache } from "../../src/storage/sector-cache.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { packed, withIndex } from "./support.ts";

test("the dot product is that of plain arithmetic, for every length and alignment, whatever follows the codes", () => {
  const random = new SeededRandom(1);
  const cache = new SectorCache(0);
  const { dotProduct } = kernelsFor(cache);
  const around = (middle) => random.list(2 * KERNEL_STEP + 3, (n) => middle - KERNEL_STEP - 1 + n);
  for (const length of [...random.list(4 * KERNEL_STEP + 2, (n) => n), ...around(768)]) {
    const address = random.below(64);
    const codes = random.list(length + KERNEL_STEP, () => random.pick([-127, 127, random.between(-127, 127)]));
    const query = random.list(length, () => random.pick([-32767, 32767, random.between(-32767, 32767)]));
    cache.bytes.set(codes, address);
    cache.bytes.fill(0, cache.workspace);
    new Int16Array(cache.bytes.buffer, cache.workspace).set(query);
    const expected = query.reduce((sum, number, at) => sum + number * codes[at], 0);
    expect([length, dotProduct(address, cache.workspace, length)]).toEqual([length, expected]);
  }
});

test.each([516, 517, 4032, 4033, 8064, 8065, 8192])(
  "the largest sum over %i dimensions does not overflow",
  (dimensions) => {
    const filled = (make) => packed(Array.from({ length: dimensions }, (_, at) => make(at)));
    const vectors = [filled((at) => (at % 9 ? 1 : 0)), filled(() => -1), filled(() => 1)];
    const records = vectors.map((embedding) => ({ embedding }));
    return withIndex(records, { dimensions }, async (search) => {
      expect(await search(vectors[2], { limit: 1, select: [] })).toMatchObject([{ rid: 3, score: 1 }]);
      expect(await search(vectors[1], { limit: 1, select: [] })).toMatchObject([{ rid: 2, score: 1 }]);
    });
  },
);

test("the built daemon's searches are right for every length around the step", { tags: ["slow"] }, () => {
  const check = join(REPOSITORY_ROOT, "test/platforms/vector-check.mjs");
  expect(execFileSync(process.execPath, [check, scratchDirectory()], { encoding: "utf8" })).toMatch(
    /kernels are right/,
  );
});
