// Which strings have which letters. A row stands for a group of 32 strings, with a bit for each, and a column for a
// letter. Each column lies together, so ANDing a few short runs of memory rules out most strings of many leaves.

import { spend } from "../work/pacing.ts";
import { ASCII_FOLDED } from "./characters.ts";
import { type LeafSummary, letterCodeOf, START_BIT } from "./leaf-summary.ts";
import { WORST_OF_PASS } from "./passes.ts";
import type { SectorSet } from "./sector-set.ts";

const GROUP_SIZE = 32;
export const ROWS = 128;

// The columns: one for each class of letter anywhere, one for each at a start, and then these.
const CLASS_COUNT = 32;
const MEMBERS = 2 * CLASS_COUNT;
/** A bit for the class of each name's first letter. */
const INITIALS = MEMBERS + 1;
const SECTOR = MEMBERS + 2;
const FIRST = MEMBERS + 3;
/** For each pass, the members that it has not ruled out for the query that is being typed. */
const CANDIDATES = MEMBERS + 4;
const COLUMNS = CANDIDATES + WORST_OF_PASS.length;

export const BITMAPS_BYTES = ROWS * (4 * COLUMNS + 8);

/** For each byte of a summary. Each of a to z has a class of its own, and the rest share theirs. */
const COLUMN_OF_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => {
  const code = ASCII_FOLDED[byte & ~START_BIT];
  const offset = byte & START_BIT ? CLASS_COUNT : 0;
  if (code < CLASS_COUNT) return offset + code;
  if (code >= 0x61 && code <= 0x7a) return offset + code - 0x61;
  if (code >= 0x30 && code <= 0x39) return offset + 26 + (code % 4);
  return offset + (code === 0x5f ? 30 : 31);
});

/** Some of the strings of a summary: bit n of `members` stands for the position `first` + n. */
export interface Group {
  summary: LeafSummary;
  first: number;
  members: number;
}

export interface Probe {
  /** Where the columns start, the rarest letters first. */
  offsets: Int32Array;
  initials: number;
  mayLackOne: boolean;
}

/** Folded letters that a string must have. */
interface Needed {
  anywhere: number[];
  atStarts?: number[];
  /** First in its name. */
  initial?: number;
  mayLackOne?: boolean;
}

/** What a pass looks for: first by the bitmaps, and then by the bytes of the strings that those leave. */
export interface GroupFilter {
  readonly pass: number;
  readonly probe: Probe;
  narrow(summary: LeafSummary, first: number, members: number): number;
}

/** In English, from the rarest of them. */
const COMMON_LETTERS = "mpdlcosnirate";

const row = new Int32Array(COLUMNS);

export function probeOf({ anywhere, atStarts = [], initial, mayLackOne = false }: Needed): Probe {
  const columnOf = (folded: number): number => COLUMN_OF_BYTE[letterCodeOf(folded)];
  const rarity = (column: number): number => COMMON_LETTERS.indexOf(String.fromCharCode(0x61 + column));
  const columns = [
    ...new Set([...atStarts.map((folded) => CLASS_COUNT + columnOf(folded)), ...anywhere.map(columnOf)]),
  ];
  columns.sort((a, b) => rarity(a) - rarity(b));
  while (columns.length % 3 !== 0) columns.push(MEMBERS);
  return {
    offsets: Int32Array.from(columns, (column) => column * ROWS),
    initials: initial === undefined ? -1 : 1 << columnOf(initial),
    mayLackOne,
  };
}

export function groupsOf(summary: LeafSummary): Group[] {
  const groups: Group[] = [];
  for (let first = 0; first < summary.count; first += GROUP_SIZE) {
    groups.push({ summary, first, members: (2 ** Math.min(GROUP_SIZE, summary.count - first) - 1) | 0 });
  }
  return groups;
}

export class LetterBitmaps {
  private readonly cells = new Int32Array(COLUMNS * ROWS);
  private readonly summaries: (LeafSummary | undefined)[] = Array(ROWS).fill(undefined);

  fill(number: number, sector: number, { summary, first, members }: Group): void {
    const { letters, starts, nameStarts, count } = summary;
    row.fill(0);
    for (let position = first; position < Math.min(count, first + GROUP_SIZE); position++) {
      const bit = 1 << (position - first);
      const start = starts[position];
      const end = starts[position + 1];
      for (let at = start; at < end; at++) row[COLUMN_OF_BYTE[letters[at]]] |= bit;
      // A long string's letters are not known, so it may have any.
      for (let column = 0; start === end && column < MEMBERS; column++) row[column] |= bit;
      const initial = start + (nameStarts?.[position] ?? 0);
      row[INITIALS] |= start === end ? -1 : 1 << (COLUMN_OF_BYTE[letters[initial]] % CLASS_COUNT);
    }
    for (let column = 0; column < CLASS_COUNT; column++) row[column] |= row[CLASS_COUNT + column];
    row[MEMBERS] = members;
    row[SECTOR] = sector;
    row[FIRST] = first;
    row.fill(members, CANDIDATES);
    for (let column = 0; column < COLUMNS; column++) this.cells[column * ROWS + number] = row[column];
    this.summaries[number] = summary;
  }

  clear(number: number): void {
    for (let column = MEMBERS; column < COLUMNS; column++) this.cells[column * ROWS + number] = 0;
    this.summaries[number] = undefined;
  }

  resetCandidates(): void {
    for (let column = CANDIDATES; column < COLUMNS; column++) {
      this.cells.copyWithin(column * ROWS, MEMBERS * ROWS, (MEMBERS + 1) * ROWS);
    }
  }

  /** The strings of those sectors that pass. While `isTyping`, it starts from the candidates, and narrows them. */
  groupsPassing(filter: GroupFilter, sectors: SectorSet, isTyping: boolean): Group[] {
    const { cells } = this;
    const { offsets, initials, mayLackOne } = filter.probe;
    const candidates = (isTyping ? CANDIDATES + filter.pass : MEMBERS) * ROWS;
    const groups: Group[] = [];
    for (let number = 0; number < ROWS; number++) {
      let members = cells[candidates + number];
      if (members === 0 || (cells[INITIALS * ROWS + number] & initials) === 0) continue;
      members = mayLackOne ? this.withAllButOne(offsets, number, members) : this.withAll(offsets, number, members);
      if (members !== 0) {
        if (!sectors.has(cells[SECTOR * ROWS + number])) continue;
        const summary = this.summaries[number] as LeafSummary;
        const first = cells[FIRST * ROWS + number];
        members = filter.narrow(summary, first, members);
        if (members !== 0) groups.push({ summary, first, members });
      }
      if (isTyping) cells[candidates + number] = members;
    }
    spend(ROWS);
    return groups;
  }

  private withAll(offsets: Int32Array, number: number, members: number): number {
    const { cells } = this;
    let all = members;
    // Three at a time, since a test after each would be mispredicted too often.
    for (let at = 0; at < offsets.length && all !== 0; at += 3) {
      all &= cells[offsets[at] + number] & cells[offsets[at + 1] + number] & cells[offsets[at + 2] + number];
    }
    return all;
  }

  private withAllButOne(offsets: Int32Array, number: number, members: number): number {
    let all = members;
    let allButOne = members;
    for (let at = 0; at < offsets.length && allButOne !== 0; at++) {
      const having = this.cells[offsets[at] + number];
      allButOne = (allButOne & having) | all;
      all &= having;
    }
    return allButOne;
  }
}
