// Which letters of a string a part stands for: the choice that a person is most likely to have meant.

import { SEPARATOR } from "../analysis/characters.ts";
import { DOT, SLASH } from "./characters.ts";
import type { Letters } from "./letters.ts";
import { type Part, WILDCARD } from "./pattern.ts";

/** How unlikely each way of shortening a name is. */
const COST = {
  /** Starting at a later piece of a path or a qualified name. */
  laterSegment: 1,
  /** Starting at a later word of that piece. */
  laterWord: 2,
  startInsideWord: 6,
  /** Going on to another word before this one is finished. */
  cutWord: 1,
  skipWords: 3,
  eachSkippedWord: 1,
  /** Going on inside the same word. */
  dropLetters: 2,
  eachDroppedLetter: 1,
  /** Going on inside another word. */
  strayLetter: 10,
  eachTrailingWord: 2,
  /** More words than this, skipped or left over, cost no more. */
  maxWords: 4,
};

/** A cost counts in these, and a letter in another case or with another accent counts 1, so it only breaks ties. */
export const COST_UNIT = 1024;
export const NO_ALIGNMENT = -1;
/** The nearest earlier choice always serves if any does, so trying only a few loses no match. */
const MAX_PREDECESSORS = 4;

// One choice is a place for one letter of the part. They are listed letter by letter, each letter's by position.
let positions = new Int32Array(1024);
let costs = new Int32Array(positions.length);
let predecessors = new Int32Array(positions.length);
/** For each letter of the string, the number of its word, from 1. A separator belongs to the word before it. */
let words = new Int32Array(0);
/** The number of the last word before each letter's segment. */
let wordsBeforeSegment = new Int32Array(0);

const endsSegment = (code: number): boolean => code === SLASH || code === DOT;

/** Prepares for `align`, until the next string is read. */
export function numberWords({ length, kinds, isStart, folded }: Letters): void {
  if (words.length < length) {
    words = new Int32Array(folded.length);
    wordsBeforeSegment = new Int32Array(folded.length);
  }
  for (let at = 0, word = 0, before = 0; at < length; at++) {
    if (kinds[at] !== SEPARATOR) word += isStart[at];
    else if (endsSegment(folded[at])) before = word;
    words[at] = word;
    wordsBeforeSegment[at] = before;
  }
}

/**
 * The cost of the cheapest way to place the part at or after `from`, or `NO_ALIGNMENT`. Unless it may be scattered,
 * every run of letters must begin at a start. The places are added to `chosen`.
 */
export function align(part: Part, letters: Letters, from: number, mayScatter: boolean, chosen?: number[]): number {
  const { folded, spellings, isStart, length } = letters;
  const count = part.folded.length;
  if (positions.length < count * length) makeRoom(count * length);
  let rowStart = 0;
  let rowEnd = 0;
  for (let letter = 0; letter < count; letter++) {
    const wanted = part.folded[letter];
    let size = rowEnd;
    let nearest = rowStart;
    for (let at = letter === 0 ? from : positions[rowStart] + 1; at <= length - count + letter; at++) {
      if (folded[at] !== wanted && wanted !== WILDCARD) continue;
      const mayBeginRun = mayScatter || isStart[at] === 1;
      let best = letter === 0 && mayBeginRun ? costOfStart(letters, from, at) : NO_ALIGNMENT;
      while (nearest + 1 < rowEnd && positions[nearest + 1] < at) nearest++;
      for (
        let earlier = nearest;
        letter > 0 && earlier >= rowStart && earlier > nearest - MAX_PREDECESSORS;
        earlier--
      ) {
        const isAdjacent = positions[earlier] === at - 1;
        if (!isAdjacent && !mayBeginRun) break;
        const cost = costs[earlier] + (isAdjacent ? 0 : costOfJump(letters, positions[earlier], at));
        if (best !== NO_ALIGNMENT && cost >= best) continue;
        best = cost;
        predecessors[size] = earlier;
      }
      if (best === NO_ALIGNMENT) continue;
      positions[size] = at;
      costs[size++] = spellings[at] === part.spellings[letter] || wanted === WILDCARD ? best : best + 1;
    }
    if (size === rowEnd) return NO_ALIGNMENT;
    rowStart = rowEnd;
    rowEnd = size;
  }

  let last = rowStart;
  for (let choice = rowStart; choice < rowEnd; choice++) {
    costs[choice] += costOfEnd(letters, positions[choice]);
    if (costs[choice] < costs[last]) last = choice;
  }
  for (let left = count, choice = last; chosen && left > 0; left--, choice = predecessors[choice]) {
    chosen.push(positions[choice]);
  }
  return costs[last];
}

function costOfStart({ isStart, kinds }: Letters, from: number, at: number): number {
  const wordsBefore = words[at] - (kinds[at] === SEPARATOR ? 0 : 1);
  const skipped = wordsBefore - wordsBeforeSegment[at];
  let cost = isStart[at] ? 0 : COST.startInsideWord;
  if (skipped > 0) cost += COST.laterWord + COST.eachSkippedWord * Math.min(skipped, COST.maxWords);
  if (wordsBeforeSegment[at] > wordsBeforeSegment[from]) cost += COST.laterSegment;
  return COST_UNIT * cost;
}

function costOfJump({ isStart, kinds }: Letters, from: number, to: number): number {
  if (!isStart[to] && words[to] === words[from]) {
    return COST_UNIT * (COST.dropLetters + COST.eachDroppedLetter * Math.min(to - from - 1, COST.maxWords));
  }
  const skipped = words[to] - words[from] - (kinds[to] === SEPARATOR ? 0 : 1);
  let cost = isStart[to] ? 0 : COST.strayLetter;
  if (!isStart[from + 1]) cost += COST.cutWord;
  if (skipped > 0) cost += COST.skipWords + COST.eachSkippedWord * Math.min(skipped, COST.maxWords);
  return COST_UNIT * cost;
}

function costOfEnd({ length }: Letters, at: number): number {
  return COST_UNIT * COST.eachTrailingWord * Math.min(words[length - 1] - words[at], COST.maxWords);
}

function makeRoom(choices: number): void {
  positions = new Int32Array(choices);
  costs = new Int32Array(positions.length);
  predecessors = new Int32Array(positions.length);
}
