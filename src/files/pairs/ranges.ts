import { DEFAULT_PAGE_LIMIT } from "../../../protocol/limits.ts";
import type { Paging } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { sortInSteps } from "../work/sort-in-steps.ts";

/** The ranks from `from` up to, but not including, `to`. It is empty unless `from` is the lower. */
export interface Range {
  from: number;
  to: number;
}

export type Page = Required<Paging>;

export const EVERYTHING: Page = { offset: 0, limit: Number.POSITIVE_INFINITY, reverse: false };

export function pageOf({ offset = 0, limit = DEFAULT_PAGE_LIMIT, reverse = false }: Paging): Page {
  return { offset, limit, reverse };
}

export function sizeOf(ranges: readonly Range[]): number {
  let size = 0;
  for (const { from, to } of ranges) size += Math.max(0, to - from);
  return size;
}

export function without(range: Range, hole: Range): Range[] {
  return [
    { from: range.from, to: Math.min(range.to, hole.from) },
    { from: Math.max(range.from, hole.to), to: range.to },
  ];
}

/** The parts of ascending ranges that one page covers, in the page's order. */
export function slice(ranges: readonly Range[], page: Page): Range[] {
  const parts: Range[] = [];
  let { offset, limit } = page;
  for (const { from, to } of page.reverse ? ranges.toReversed() : ranges) {
    const size = Math.max(0, to - from);
    const taken = Math.min(size - offset, limit);
    if (taken > 0) {
      const first = page.reverse ? to - offset - taken : from + offset;
      parts.push({ from: first, to: first + taken });
      limit -= taken;
    }
    offset = Math.max(0, offset - size);
  }
  return parts;
}

/** Takes ranks off the range's start, or with `reverse` off its end. */
export function shorten(range: Range, count: number, reverse: boolean): void {
  if (reverse) range.to -= count;
  else range.from += count;
}

/** Offers `take` up to `limit` ranks at one end of the range. What it takes off those is taken off the range too. */
export function takeFrom<Taken>(range: Range, limit: number, reverse: boolean, take: (part: Range) => Taken): Taken {
  const size = Math.min(limit, range.to - range.from);
  const part = reverse ? { from: range.to - size, to: range.to } : { from: range.from, to: range.from + size };
  const taken = take(part);
  shorten(range, size - sizeOf([part]), reverse);
  return taken;
}

export function intersection(left: Range, right: Range): Range {
  return { from: Math.max(left.from, right.from), to: Math.min(left.to, right.to) };
}

/** Ascending ranges that do not overlap. */
export function* unionOf(ranges: Range[]): Task<Range[]> {
  const merged: Range[] = [];
  for (const { from, to } of yield* sortInSteps(ranges, (left, right) => left.from - right.from)) {
    const last = merged.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else if (from < to) merged.push({ from, to });
  }
  return merged;
}

/** The first rank for which `holds` does, or the range's end. It must hold for every rank after that one too. */
export function firstRankWhere(range: Range, holds: (rank: number) => boolean): number {
  let { from, to } = range;
  while (from < to) {
    const middle = Math.floor((from + to) / 2);
    if (holds(middle)) to = middle;
    else from = middle + 1;
  }
  return from;
}
