// AssemblyScript, which scripts/build-kernels.ts compiles. Addresses are those of the sector cache's memory.

/**
 * The dot product of 8-bit codes and a 16-bit query. It takes 32 of each at a step, so the query must be padded with
 * zeros up to a multiple of 32. What lies behind the codes then does not count.
 */
export function dotProduct(codes: usize, query: usize, length: usize): i32 {
  // Two sums, so that each addition need not wait for the one before.
  let even = i32x4.splat(0);
  let odd = i32x4.splat(0);
  for (const end = codes + length; codes < end; codes += 32, query += 64) {
    even = i32x4.add(even, i32x4.dot_i16x8_s(v128.load8x8_s(codes, 0), v128.load(query, 0)));
    odd = i32x4.add(odd, i32x4.dot_i16x8_s(v128.load8x8_s(codes, 8), v128.load(query, 16)));
    even = i32x4.add(even, i32x4.dot_i16x8_s(v128.load8x8_s(codes, 16), v128.load(query, 32)));
    odd = i32x4.add(odd, i32x4.dot_i16x8_s(v128.load8x8_s(codes, 24), v128.load(query, 48)));
  }
  const sums = i32x4.add(even, odd);
  return (
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3)
  );
}

// As in btree/node.ts and vector-cells.ts, which AssemblyScript cannot import.
const FIRST_SLOT: usize = 8190;
const TRAILER_SCALE: usize = 0;
const TRAILER_ERROR: usize = 4;
const TRAILER_NORM: usize = 8;
const TRAILER_BYTES: usize = 16;

/**
 * The first slot of a leaf, from `slot` on, whose vector may pass the `Cutoff` of metrics.ts, or `count` if none may.
 * Each cell must be a whole vector. It stops at a malformed one, for the caller to report.
 */
export function nextCandidate(
  leaf: usize,
  slot: usize,
  count: usize,
  width: usize,
  query: usize,
  queryScale: f64,
  queryError: f64,
  constant: f64,
  linear: f64,
  quadratic: f64,
  least: f64,
): usize {
  for (; slot < count; slot++) {
    const cell = leaf + load<u16>(leaf + FIRST_SLOT - 2 * slot);
    const end = leaf + load<u16>(leaf + FIRST_SLOT - 2 * (slot + 1));
    // The key is an id, whose first byte is its length, and the part's number.
    const codes = cell + 2 + load<u8>(cell);
    const trailer = codes + width;
    if (trailer + TRAILER_BYTES !== end || load<u8>(codes - 1) !== 0) break;
    const product = <f64>inline.always(dotProduct(codes, query, width));
    const error = <f64>load<f32>(trailer, TRAILER_ERROR);
    const cosine = product * <f64>load<f32>(trailer, TRAILER_SCALE) * queryScale + error + queryError * (1 + error);
    const norm = load<f64>(trailer, TRAILER_NORM);
    if (!(cosine * (constant + linear * norm) - quadratic * norm * norm < least)) break;
  }
  return slot;
}
