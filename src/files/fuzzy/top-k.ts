import type { Task } from "../../storage/task.ts";
import { compareStrings } from "../values/unicode.ts";
import { costOf, isPauseDue, spend } from "../work/pacing.ts";
import type { ResultBudget } from "../work/result-budget.ts";
import { sortInSteps } from "../work/sort-in-steps.ts";
import type { Match } from "./matcher.ts";

/** A match and its string are two objects, and a long string weighs as much as more of them. */
const objectsIn = ({ value }: Match): number => 2 + (value.length >> 5);

export function compareMatches(left: Match, right: Match): number {
  if (left.penalty !== right.penalty) return left.penalty - right.penalty;
  spend(costOf(left.value));
  return compareStrings(left.value, right.value) || (left.rid ?? 0) - (right.rid ?? 0);
}

/** Keeps the best distinct matches that it is given. */
export class TopK<Kept extends Match = Match> {
  /** A match with a higher penalty has no chance. */
  worst: number;
  private matches: Kept[] = [];
  private heldObjects = 0;
  private chargedObjects = 0;

  constructor(
    private readonly limit: number,
    private readonly budget: ResultBudget,
    worst: number,
  ) {
    this.worst = worst;
  }

  *add(match: Kept): Task<void> {
    this.heldObjects += objectsIn(match);
    if (this.heldObjects > this.chargedObjects) {
      this.budget.spend(0, this.heldObjects - this.chargedObjects);
      this.chargedObjects = this.heldObjects;
    }
    if (this.matches.push(match) >= 2 * this.limit) yield* this.inOrder();
  }

  /** Drops all but the best. */
  *inOrder(): Task<Kept[]> {
    const kept: Kept[] = [];
    for (const match of yield* sortInSteps(this.matches, compareMatches)) {
      const last = kept.at(-1);
      const isRepeat = last?.value === match.value && last.rid === match.rid;
      if (kept.length < this.limit && !isRepeat) kept.push(match);
      else this.heldObjects -= objectsIn(match);
      if (isPauseDue(1)) yield;
    }
    this.worst = kept[this.limit - 1]?.penalty ?? this.worst;
    this.matches = kept;
    return kept;
  }
}
