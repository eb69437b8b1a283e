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
