import { Cell } from "../../btree/cell.ts";
import { cellCount, cellStart } from "../../btree/node.ts";
import type { SectorCache } from "../../storage/sector-cache.ts";
import type { Task } from "../../storage/task.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { VectorSettings } from "../schema/vector-settings.ts";
import { appendId, idEnd, readId } from "../values/ids.ts";
import { isPauseDue } from "../work/pacing.ts";
import { KERNEL_STEP, type Kernels, kernelsFor } from "./kernels.ts";
import { LeafScan } from "./leaf-scan.ts";
import { type Cutoff, cutoffAt, scoreBound } from "./metrics.ts";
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
/** Added to the query's error, it covers that a trailer keeps `scale` and `error` as float32. */
const FLOAT32_ROUNDING = 1e-6;
const LEAF_COST = 100;

const wanted = new Cell();

/** One pass over an index's codes, which bounds each record's score and tells a shortlist. */
export class VectorScan {
  private readonly cache: SectorCache;
  private readonly kernels: Kernels;
  private readonly layout: CellLayout;
  private readonly query: Quantized;
  /** The query's codes, as the kernel takes them: each part is padded to `partBytes`. */
  private readonly queryBytes: Uint8Array;
  private readonly partBytes: number;
  /** The shortlist's threshold, for the kernel. */
  private cutoff: Cutoff;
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
    this.query.error += FLOAT32_ROUNDING;
    this.cutoff = cutoffAt(index.settings.metric, shortlist.threshold, this.query.norm);
    const paddedWidth = KERNEL_STEP * Math.ceil(width / KERNEL_STEP);
    const padded = new Int16Array(parts * paddedWidth);
    for (let part = 0; part < parts; part++) {
      padded.set(codes.subarray(part * width, (part + 1) * width), part * paddedWidth);
    }
    this.queryBytes = new Uint8Array(padded.buffer);
    this.partBytes = padded.byteLength / parts;
  }

  *run(): Task<void> {
    const leaves = new LeafScan(this.index.trees[VECTORS]);
    while (this.scanUntilPause(leaves)) {
      if (this.shortlist.isFull) yield* this.shortlist.rescore();
      yield;
    }
  }

  /** `false` at the end. */
  private scanUntilPause(leaves: LeafScan): boolean {
    const { among, cache } = this;
    cache.bytes.set(this.queryBytes, cache.workspace);
    do {
      if (among && this.next === among.length) return false;
      const leaf = leaves.next(among && appendId(wanted.clear(), among[this.next]));
      if (leaf === undefined) return false;
      this.scanLeaf(leaf);
    } while (!this.shortlist.isFull && !isPauseDue(LEAF_COST));
    return true;
  }

  /** It scores records outside `among` too: memory gives a whole leaf as quickly as a few scattered cells of it. */
  private scanLeaf(leaf: number): void {
    const { bytes, view } = this.cache;
    const count = cellCount(view, leaf);
    for (
      let slot = this.nextCandidate(leaf, 0, count);
      slot < count;
      slot = this.nextCandidate(leaf, slot + 1, count)
    ) {
      this.visit(cellStart(view, leaf, slot), cellStart(view, leaf, slot + 1));
    }
    if (!this.among) return;
    const last = cellStart(view, leaf, count - 1);
    const isWhole = bytes[idEnd(bytes, last)] === this.layout.parts - 1;
    this.advanceTo(readId(bytes, last) + (isWhole ? 1 : 0), this.among);
  }

  private nextCandidate(leaf: number, slot: number, count: number): number {
    const { parts, width } = this.layout;
    // One part does not tell. Such cells are so long that visiting each costs little more.
    if (parts > 1) return slot;
    const { query, cutoff } = this;
    return this.kernels.nextCandidate(
      leaf,
      slot,
      count,
      width,
      this.cache.workspace,
      query.scale,
      query.error,
      cutoff.constant,
      cutoff.linear,
      cutoff.quadratic,
      cutoff.least,
    );
  }

  private visit(start: number, end: number): void {
    const { query, shortlist, among } = this;
    const { bytes, view, workspace } = this.cache;
    const { parts, width } = this.layout;
    const codes = idEnd(bytes, start) + 1;
    const trailer = codes + width;
    const part = bytes[codes - 1];
    if (trailer + TRAILER_BYTES !== end || part >= parts) throw malformedIndex(this.index);
    const rid = readId(bytes, start);
    if (among && this.advanceTo(rid, among) !== rid) return;
    if (part === 0) this.product = 0;
    this.product += this.kernels.dotProduct(codes, workspace + part * this.partBytes, width);
    if (part < parts - 1) return;

    const { metric } = this.index.settings;
    const cosine = this.product * view.getFloat32(trailer + TRAILER_SCALE, true) * query.scale;
    const error = view.getFloat32(trailer + TRAILER_ERROR, true);
    // Each direction is a unit vector less its error, and Cauchy-Schwarz bounds the three terms that this adds.
    const margin = error + query.error * (1 + error);
    const norm = view.getFloat64(trailer + TRAILER_NORM, true);
    const upperBound = scoreBound(metric, cosine + margin, norm, query.norm, 1);
    const lowerBound = scoreBound(metric, cosine - margin, norm, query.norm, -1);
    if (!(lowerBound <= upperBound)) throw malformedIndex(this.index);
    if (upperBound < shortlist.threshold) return;
    shortlist.add(rid, lowerBound, upperBound);
    this.cutoff = cutoffAt(metric, shortlist.threshold, query.norm);
  }

  /** Passes the ids below this one, and answers the next. */
  private advanceTo(rid: number, among: readonly number[]): number | undefined {
    while (this.next < among.length && among[this.next] < rid) this.next++;
    return among.at(this.next);
  }
}
