// Runs the vector kernels on whichever runtime runs this, for every length around their step, against plain arithmetic.
// It needs the package built or installed:  node vector-check.mjs NEW-DIRECTORY

import assert from "node:assert/strict";
import process from "node:process";
import { open } from "sectord";

const LENGTHS = [...Array.from({ length: 66 }, (_, n) => n + 1), 255, 256, 257, 4033];
/** Far more than are asked for, so that a wrong sum would rule out the wrong ones. */
const RECORDS = 60;
const BEST = 3;

let state = 1;
function wholeNumbers(length) {
  return Float32Array.from({ length }, () => {
    state = (state * 48271) % 2147483647;
    return (state % 201) - 100;
  });
}

const store = await open(process.argv[2], { durability: "relaxed" });
for (const dimensions of LENGTHS) {
  const file = await store.define(`of-${dimensions}`, { vector: { field: "vector", dimensions, metric: "dot" } });
  const records = Array.from({ length: RECORDS }, () => ({ vector: wholeNumbers(dimensions) }));
  await file.append(records);
  // The second query has only the last dimension, which a kernel would be likeliest to miss.
  for (const query of [wholeNumbers(dimensions), new Float32Array(dimensions).fill(1, -1)]) {
    const expected = records
      .map(({ vector }, n) => ({ rid: n + 1, score: vector.reduce((sum, number, at) => sum + number * query[at], 0) }))
      .sort((left, right) => right.score - left.score)
      .slice(0, BEST);
    const hits = await file.nearest(query, { select: [], limit: BEST });
    assert.deepEqual([dimensions, hits.map(({ rid, score }) => ({ rid, score }))], [dimensions, expected]);
  }
}
await store.close();
console.log(`The kernels are right for ${LENGTHS.length} lengths.`);
