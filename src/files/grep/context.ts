import type { Task } from "../../storage/task.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import type { ResultBudget } from "../work/result-budget.ts";
import { LineCursor } from "./line-cursor.ts";
import type { RecordPassage } from "./record-text.ts";
import { startOf } from "./shown-line.ts";

type Side = "above" | "below";

/** Finds the lines around matches, which come in order. It holds one record's whole text at most. */
export class Context {
  private whole: { rid: number; cursor: LineCursor } | undefined = undefined;

  constructor(private readonly budget: ResultBudget) {}

  /** Of the line that the passage's cursor is on, the nearest first. Most lie in the same piece. */
  *linesAround({ rid, record, cursor, isOfPiece }: RecordPassage, side: Side, count: number): Task<string[]> {
    const near = yield* this.take(cursor, side, count);
    if (near.length === count || !isOfPiece) return near;
    if (this.whole?.rid !== rid) this.whole = { rid, cursor: new LineCursor(yield* record.whole()) };
    this.whole.cursor.moveToLine(cursor.line);
    return yield* this.take(this.whole.cursor, side, count);
  }

  private *take(cursor: LineCursor, side: Side, count: number): Task<string[]> {
    const taken: string[] = [];
    for (const line of side === "above" ? cursor.linesAbove() : cursor.linesBelow()) {
      if (taken.length === count) break;
      const text = startOf(line);
      this.budget.spend(text.length + '"",'.length);
      taken.push(text);
      if (isPauseDue(costOf(line))) yield;
    }
    return taken;
  }
}
