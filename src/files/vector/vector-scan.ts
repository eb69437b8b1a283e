import { Cell } from "../../btree/cell.ts";
import { cellCount, cellStart } from "../../btree/node.ts";
import type { SectorCache } from "../../storage/sector-cache.ts";
import type { Task } from "../../storage/task.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { VectorSettings } from "../schema/vector-settings.ts";
import { appendId, idEnd, readId } from "../values/ids.ts";
import { isPauseDue } from "../work/pacing.ts";
import { KERNEL_STEP, type Kernels, kernelsFor } from "./kernels.ts";
import { leavesOf } from "./leaves.ts";
import { scoreBound } from "./metrics.ts";
import { type Quantized, quantize } from "./quantization.ts";
import type { Shortlist } from "./shortlist.ts";
import {
  type CellLayout,
  layoutOf,
  MAX_CODE,
  malformedIndex,
  TRAILER_BYTES,
  TRAILER_ERROR,
  TRAILER_NORM,
  TRAILER_SCALE,
  VECTORS,
} from "./vector-cells.ts";

const MAX_INT16 = 2 ** 15 - 1;
const MAX_INT32 = 2 ** 31 - 1;
/** Of a cosine, it covers that a trailer keeps `scale` and `error` as float32. */
const FLOAT32_ROUNDING = 1e-6;
const LEAF_COST = 100;

/** One pass over an index's codes, which bounds each record's score and tells a shortlist. */
export class VectorScan {
  private readonly cache: SectorCache;
  private readonly kernels: Kernels;
  private readonly layout: CellLayout;
  private readonly query: Quantized;
  /** The query's codes, as the kernel takes them: each part is padded to `partBytes`. */
  private readonly queryBytes: Uint8Array;
  private readonly partBytes: number;
  /** The dot product of the current vector's parts so far. They may lie in several leaves. */
  private product = 0;
  /** The position in `among` of the next id to look for. */
  private next = 0;

  /** `among` has the ids to look at, in ascending order, unless that is all of them. */
  constructor(
    private readonly index: FileVersion<VectorSettings>,
    vector: Float32Array,
    private readonly shortlist: Shortlist,
    private readonly among: readonly number[] | undefined,
  ) {
    this.cache = index.sectors.cache;
    this.kernels = kernelsFor(this.cache);
    this.layout = layoutOf(index.settings);
    const { parts, width } = this.layout;
    const codes = new Int16Array(parts * width);
    // The kernel's sum must not overflow.
    this.query = quantize(vector, Math.min(MAX_INT16, Math.floor(MAX_INT32 / (MAX_CODE * width))), codes);
    const paddedWidth = KERNEL_STEP * Math.ceil(width / KERNEL_STEP);
    const padded = new Int16Array(parts * paddedWidth);
    for (let part = 0; part < parts; part++) {
      padded.set(codes.subarray(part * width, (part + 1) * width), part * paddedWidth);
    }
    this.queryBytes = new Uint8Array(padded.buffer);
    this.partBytes = padded.byteLength / parts;
  }

  *run(): Task<void> {
    const skipTo = this.among && new Cell();
    const leaves = leavesOf(this.index.trees[VECTORS], skipTo);
    while (this.scanUntilPause(leaves, skipTo)) {
      if (this.shortlist.isFull) yield* this.shortlist.rescore();
      yield;
    }
  }

  /** `false` at the end. */
  private scanUntilPause(leaves: Iterator<number>, skipTo: Cell | undefined): boolean {
    const { among, cache } = this;
    cache.bytes.set(this.queryBytes, cache.workspace);
    do {
      if (among && this.next === among.length) return false;
      if (among && skipTo) appendId(skipTo.clear(), among[this.next]);
      const { done, value: leaf } = leaves.next();
      if (done) return false;
      if (among) this.scanAmong(leaf, among);
      else this.scanAll(leaf);
    } while (!this.shortlist.isFull && !isPauseDue(LEAF_COST));
    return true;
  }

  private scanAll(leaf: number): void {
    const { view } = this.cache;
    const count = cellCount(view, leaf);
    for (let slot = 0; slot < count; slot++) this.visit(cellStart(view, leaf, slot), cellStart(view, leaf, slot + 1));
  }

  private scanAmong(leaf: number, among: readonly number[]): void {
    const { bytes, view } = this.cache;
    const count = cellCount(view, leaf);
    for (let slot = 0; slot < count && this.next < among.length; slot++) {
      const start = cellStart(view, leaf, slot);
      const rid = readId(bytes, start);
      while (this.next < among.length && among[this.next] < rid) this.next++;
      if (among[this.next] === rid && this.visit(start, cellStart(view, leaf, slot + 1))) this.next++;
    }
  }

  /** Takes one cell, and says whether it was its vector's last. */
  private visit(start: number, end: number): boolean {
    const { bytes, view, workspace } = this.cache;
    const { parts, width } = this.layout;
    const codes = idEnd(bytes, start) + 1;
    const trailer = codes + width;
    const part = bytes[codes - 1];
    if (trailer + TRAILER_BYTES !== end || part >= parts) throw malformedIndex(this.index);
    let product = this.kernels.dotProduct(codes, workspace + part * this.partBytes, width);
    if (parts > 1) {
      product += part === 0 ? 0 : this.product;
      this.product = product;
      if (part < parts - 1) return false;
    }

    const { query, shortlist } = this;
    const { metric } = this.index.settings;
    const cosine = product * view.getFloat32(trailer + TRAILER_SCALE, true) * query.scale;
    const error = view.getFloat32(trailer + TRAILER_ERROR, true);
    // Each direction is a unit vector less its error, and Cauchy-Schwarz bounds the three terms that this adds.
    const margin = error + query.error + error * query.error + FLOAT32_ROUNDING;
    const norm = view.getFloat64(trailer + TRAILER_NORM, true);
    const upperBound = scoreBound(metric, cosine + margin, norm, query.norm, 1);
    if (upperBound < shortlist.threshold) return true;
    const lowerBound = scoreBound(metric, cosine - margin, norm, query.norm, -1);
    if (!(lowerBound <= upperBound)) throw malformedIndex(this.index);
    shortlist.add(readId(bytes, start), lowerBound, upperBound);
    return true;
  }
}
