// A cell is a record id and a part number, then as payload that part's codes, of one byte each, and a trailer.
// Only a vector of thousands of dimensions has several parts. They are equally wide, and have the same trailer.

import type { ProtocolError } from "../../../protocol/errors.ts";
import { MAX_DIMENSIONS } from "../../../protocol/limits.ts";
import type { Cell } from "../../btree/cell.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { cellsPerVector, type VectorSettings } from "../schema/vector-settings.ts";
import { appendId } from "../values/ids.ts";
import { quantize } from "./quantization.ts";

/** The index's only tree. */
export const VECTORS = 0;
export const MAX_CODE = 127;

// The trailer holds a `Quantized`. A norm takes a double, since it can be beyond float32's range.
export const TRAILER_SCALE = 0;
export const TRAILER_ERROR = 4;
export const TRAILER_NORM = 8;
export const TRAILER_BYTES = 16;

export interface CellLayout {
  parts: number;
  /** How many codes a part has. The last is filled up with zeros. */
  width: number;
}

export function layoutOf(settings: VectorSettings): CellLayout {
  const parts = cellsPerVector(settings);
  return { parts, width: Math.ceil(settings.dimensions / parts) };
}

export function vectorKey(cell: Cell, rid: number, part: number): Cell {
  appendId(cell.clear(), rid);
  cell.bytes[cell.length++] = part;
  return cell;
}

const codes = new Int16Array(2 * MAX_DIMENSIONS);

/** Puts each of a vector's cells together in `cell`, and visits it there. */
export function forEachCell(
  rid: number,
  vector: Float32Array,
  { parts, width }: CellLayout,
  cell: Cell,
  visit: (keyLength: number) => void,
): void {
  const { scale, error, norm } = quantize(vector, MAX_CODE, codes);
  codes.fill(0, vector.length, parts * width);
  for (let part = 0; part < parts; part++) {
    const keyLength = vectorKey(cell, rid, part).length;
    cell.bytes.set(codes.subarray(part * width, (part + 1) * width), keyLength);
    const trailer = keyLength + width;
    cell.view.setFloat32(trailer + TRAILER_SCALE, scale, true);
    cell.view.setFloat32(trailer + TRAILER_ERROR, error, true);
    cell.view.setFloat64(trailer + TRAILER_NORM, norm, true);
    cell.length = trailer + TRAILER_BYTES;
    visit(keyLength);
  }
}

export function malformedIndex({ sectors, trees }: FileVersion): ProtocolError {
  return sectors.damageAt(trees[VECTORS].sector, "its vectors are malformed, or not those of its records");
}
