import type { IndexEntry, IndexValue } from "../../../protocol/schemas.ts";
import { Cell, type Span } from "../../btree/cell.ts";
import { cellCount, cellStart, weightOf } from "../../btree/node.ts";
import { hasKeyAt, searchLeaf } from "../../btree/search.ts";
import { type PairFilter, Pairs, type Run } from "../pairs/pairs.ts";
import { firstRankWhere, type Range } from "../pairs/ranges.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { IndexSettings } from "../schema/settings.ts";
import { byteStringOf } from "../values/byte-strings.ts";
import { appendId } from "../values/ids.ts";
import { escapedText, type KeyFormat, keyFormatFor } from "../values/keys.ts";
import { foldText, foldValue } from "../values/unicode.ts";
import { LongValues, MAX_INLINE_BYTES } from "./long-values.ts";
import { endsLongCell, nextSpelledBetween, RunCell } from "./run-cell.ts";

/** Cells: see run-cell.ts. */
export const RUNS = 0;

/** A key's terminator counts too. */
const ABOVE_CAPITALS = /[\0[-\xff]/;

const probe = new Cell();

/** The part of a cell's run that lies inside a range. */
class StoredRun extends RunCell implements Run {
  /** Of its first pair inside the range, and how many of the cell's come before that. */
  rank = 0;
  skipped = 0;
  count = 0;
  private decoded: IndexValue | undefined = undefined;

  constructor(
    private readonly pairs: RunTree,
    text: string,
    start: number,
    end: number,
  ) {
    super(text, start, end);
  }

  get value(): IndexValue {
    this.decoded ??= this.pairs.format.valueOf(this.pairs.spellingOf(this));
    return this.decoded;
  }

  get unfoldedKey(): string | undefined {
    return this.isLong ? undefined : this.spelling || this.key;
  }

  pushIdsTo(ids: number[]): void {
    this.readIds(ids, this.skipped, this.skipped + this.count);
  }
}

/**
 * The pairs of a bound index. A value is stored once for a run of ids, and ranks still count pairs.
 * A key that is too long for a cell is cut, and a label follows that orders it among those that start alike.
 */
export class RunTree extends Pairs {
  readonly format: KeyFormat;
  readonly longValues: LongValues;

  constructor(version: FileVersion<IndexSettings>) {
    const format = keyFormatFor(version.settings);
    super(version.trees[RUNS], format, version.settings);
    this.format = format;
    this.longValues = new LongValues(version);
  }

  keyOf(value: IndexValue): string {
    return this.format.keyOf(foldValue(value, this.folding));
  }

  /** The key that the run's value has before it is folded. */
  spellingOf(run: RunCell): string {
    return run.isLong ? this.longValues.spellingOf(run.longValue) : run.spelling || run.key;
  }

  rangeOf(value: IndexValue): Range {
    return this.rangeOfKey(this.keyOf(value));
  }

  /** The pairs whose whole key starts with these bytes. */
  rangeOfKey(prefix: string): Range {
    if (prefix.length <= MAX_INLINE_BYTES) return this.tree.rangeOf(probe.clear().appendText(prefix));
    return { from: this.rankOfKey(prefix, false), to: this.rankOfKey(prefix, true) };
  }

  rankOf(value: IndexValue, lr?: number): number {
    const key = this.keyOf(value);
    if (lr === undefined) return this.rankOfKey(key, false);
    // Only the start of a compound value is no pair's value.
    if (Array.isArray(value) && this.format.accepts([...value, null])) return this.rankOfKey(key, false);
    const stored = this.storedKeyOf(key);
    if (stored === undefined) return this.rankOfKey(key, false);
    const run = this.runUpTo(stored, lr);
    const later = run ? run.ids.filter((id) => id >= lr).length : 0;
    return this.tree.rankPast(appendId(probe.clear().appendText(stored), lr)) - later;
  }

  rankPast(value: IndexValue): number {
    return this.rankOfKey(this.keyOf(value), true);
  }

  rangeOfPrefix(text: string): Range {
    return this.rangeOfKey(this.storedFormOf(text));
  }

  storedFormOf(part: string): string {
    return escapedText(foldText(part, this.folding));
  }

  at(rank: number): IndexEntry | undefined {
    if (rank < 0 || rank >= this.tree.count) return undefined;
    return this.takeEntries({ from: rank, to: rank + 1 }, {}, false)[0];
  }

  /** The ids that have this value, in ascending order. Undefined if they are more than `most`, or may go on in another leaf. */
  fewIdsOf(value: IndexValue, most: number): number[] | undefined {
    const { tree } = this;
    const key = this.keyOf(value);
    if (key.length > MAX_INLINE_BYTES || tree.height === 0) return undefined;
    const { view } = tree.file.cache;
    const leaf = tree.leafFor(probe.clear().appendText(key));
    const ids: number[] = [];
    let slot = searchLeaf(view, leaf, probe, false);
    for (; hasKeyAt(view, leaf, slot, probe); slot++) {
      const run = runIn(tree.span(leaf, slot));
      if (ids.length + run.size > most) return undefined;
      run.readIds(ids, 0, run.size);
    }
    return slot < cellCount(view, leaf) || tree.height === 1 ? ids : undefined;
  }

  /** The cell that holds the pair of this rank, which must exist. */
  cellAt(rank: number): RunCell {
    return runIn(this.tree.at(rank) as Span);
  }

  /** The last run that has this key, as cells hold it, and starts at `id` or before. */
  runUpTo(storedKey: string, id: number): RunCell | undefined {
    return runWithKey(this.tree.seekBack(appendId(probe.clear().appendText(storedKey), id)), storedKey);
  }

  /** The first that has this key, and starts at `id` or later. */
  runFrom(storedKey: string, id: number): RunCell | undefined {
    return runWithKey(this.tree.seek(appendId(probe.clear().appendText(storedKey), id)), storedKey);
  }

  /** The key as cells hold it. A long one has such a form only while some pair has it. */
  storedKeyOf(key: string): string | undefined {
    if (key.length <= MAX_INLINE_BYTES) return key;
    const rank = this.rankOfKey(key, false);
    const run = rank < this.tree.count ? this.cellAt(rank) : undefined;
    return run?.isLong && this.longValues.compare(run.longValue, key) === 0 ? run.key : undefined;
  }

  /**
   * No pair from this rank on is spelled below the key. Capitals sort before all else that folds like them, so behind
   * the keys that start with "ab" nothing is spelled below "AB_x". Accents would upset that, by composing.
   */
  rankPastSpellingsBelow(key: string): number {
    if (this.folding.ignoreAccents) return this.tree.count;
    return this.rankOfKey(foldText(key.slice(0, Math.max(0, key.search(ABOVE_CAPITALS))), this.folding), true);
  }

  rankOfStoredKey(prefix: string, isPast: boolean): number {
    probe.clear().appendText(prefix);
    return isPast ? this.tree.rankPast(probe) : this.tree.rank(probe);
  }

  rankOfKey(prefix: string, isPast: boolean): number {
    if (prefix.length <= MAX_INLINE_BYTES) return this.rankOfStoredKey(prefix, isPast);
    return firstRankWhere(this.rangeOfKey(prefix.slice(0, MAX_INLINE_BYTES)), (rank) => {
      const order = this.longValues.compare(this.cellAt(rank).longValue, prefix);
      return isPast ? order > 0 : order >= 0;
    });
  }

  takeEntries(range: Range, filter: PairFilter, reverse: boolean): IndexEntry[] {
    const entries: IndexEntry[] = [];
    const ids: number[] = [];
    for (const run of this.takeAscending(range, filter, reverse)) {
      run.pushIdsTo(ids);
      while (entries.length < ids.length) entries.push({ lr: ids[entries.length], value: run.value });
    }
    return reverse ? entries.reverse() : entries;
  }

  takeRuns(range: Range, filter: PairFilter, reverse: boolean): Run[] {
    const runs = this.takeAscending(range, filter, reverse);
    return reverse ? runs.reverse() : runs;
  }

  takeIds(range: Range, filter: PairFilter, reverse: boolean): number[] {
    const ids: number[] = [];
    for (const run of this.takeAscending(range, filter, reverse)) run.pushIdsTo(ids);
    return reverse ? ids.reverse() : ids;
  }

  private takeAscending(range: Range, filter: PairFilter, reverse: boolean): StoredRun[] {
    const { test } = filter;
    let { from, to, runs } = this.leafPart(range, reverse, filter);
    // One long value may be megabytes, so it ends the batch.
    const isLong = (run: StoredRun): boolean => run.isLong;
    const long = this.longValues.chunkCount === 0 ? -1 : reverse ? runs.findLastIndex(isLong) : runs.findIndex(isLong);
    if (long >= 0) {
      [from, to] = [runs[long].rank, runs[long].rank + runs[long].count];
      runs = reverse ? runs.slice(long) : runs.slice(0, long + 1);
    }
    if (reverse) range.to = from;
    else range.from = to;
    return test ? runs.filter((run) => test(run.value)) : runs;
  }

  /** The part of the range that lies in the leaf at one of its ends, and those of its runs that may pass the filter. */
  private leafPart(range: Range, reverse: boolean, filter: PairFilter): Range & { runs: StoredRun[] } {
    const { substring } = filter;
    const { cache } = this.tree.file;
    const { bytes, view } = cache;
    const { node, firstRank, count } = this.tree.leafAt(reverse ? range.to - 1 : range.from, false, filter.place);
    const from = Math.max(range.from, firstRank);
    const to = Math.min(range.to, firstRank + count);
    const weightAt = (slot: number): number => weightOf(view, cellStart(view, node, slot + 1), true);
    let firstSlot = 0;
    let rank = firstRank;
    while (rank + weightAt(firstSlot) <= from) rank += weightAt(firstSlot++);
    let endSlot = to === firstRank + count ? cellCount(view, node) : firstSlot;
    if (endSlot === firstSlot) for (let end = rank; end < to; ) end += weightAt(endSlot++);

    let candidate = nextSpelledBetween(cache, node, firstSlot, endSlot, filter);
    if (candidate === endSlot) return { from, to, runs: [] };

    const base = cellStart(view, node, firstSlot);
    const text = bytes.toString("latin1", base, cellStart(view, node, endSlot));
    const runs: StoredRun[] = [];
    const hasLongValues = this.longValues.chunkCount > 0;
    let found = substring ? text.indexOf(substring) : 0;
    for (let slot = firstSlot; candidate < endSlot && (found >= 0 || hasLongValues); slot++) {
      const end = cellStart(view, node, slot + 1) - base;
      const weight = weightAt(slot);
      const hasSubstring = found >= 0 && found < end;
      if (weight > 0 && (hasSubstring || (hasLongValues && endsLongCell(text, end))) && slot === candidate) {
        const run = new StoredRun(this, text, cellStart(view, node, slot) - base, end);
        run.rank = Math.max(from, rank);
        run.skipped = run.rank - rank;
        run.count = Math.min(rank + weight, to) - run.rank;
        runs.push(run);
      }
      if (slot === candidate) candidate = nextSpelledBetween(cache, node, slot + 1, endSlot, filter);
      if (substring && hasSubstring) found = text.indexOf(substring, end);
      rank += weight;
    }
    return { from, to, runs };
  }
}

function runIn(span: Span): RunCell {
  return new RunCell(byteStringOf(span), 0, span.end - span.start);
}

/** The probe starts with the key. */
function runWithKey(span: Span | undefined, { length }: string): RunCell | undefined {
  if (!span || span.end - span.start < length) return undefined;
  for (let at = length - 1; at >= 0; at--) if (span.bytes[span.start + at] !== probe.bytes[at]) return undefined;
  return runIn(span);
}
