/** A vector as its length and its direction. The direction is about `scale` times some whole numbers, its codes. */
export interface Quantized {
  norm: number;
  scale: number;
  /** The length of what the rounding lost. It bounds the error of a dot product with any unit vector. */
  error: number;
}

/** Writes one code for each dimension, from `-maxCode` to `maxCode`. A zero vector has no direction: all is 0. */
export function quantize(vector: Float32Array, maxCode: number, codes: Int16Array): Quantized {
  let squares = 0;
  let largest = 0;
  for (let at = 0; at < vector.length; at++) {
    squares += vector[at] * vector[at];
    largest = Math.max(largest, Math.abs(vector[at]));
  }
  if (largest === 0) {
    codes.fill(0, 0, vector.length);
    return { norm: 0, scale: 0, error: 0 };
  }
  const codesPerUnit = maxCode / largest;
  let lostSquares = 0;
  for (let at = 0; at < vector.length; at++) {
    const exact = vector[at] * codesPerUnit;
    const code = Math.floor(exact + 0.5);
    codes[at] = code;
    lostSquares += (exact - code) * (exact - code);
  }
  const norm = Math.sqrt(squares);
  const scale = 1 / (codesPerUnit * norm);
  return { norm, scale, error: scale * Math.sqrt(lostSquares) };
}
