import type { Where } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { StoredField } from "../record-file/json/stored-field.ts";
import type { StoredRecord } from "../record-file/json/stored-record.ts";
import { compileMatch, type ValueTest } from "../values/match.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import { type Condition, conditionOf } from "./condition.ts";

const STEP_COMPILING_COST = 40;

/** One match, and where to go after it. A boolean is the verdict. */
interface Step {
  field: StoredField;
  test: ValueTest;
  ifMet: Step | boolean;
  ifNot: Step | boolean;
}

/**
 * Says whether stored records meet a condition. The condition is a graph of steps and not a tree of calls, so a test
 * can stop after any value and go on later. Use it as `filter.test(record) ?? (yield* filter.finish())`.
 */
export class Filter {
  private first: Step | boolean = true;
  private readonly fields = new Map<string, StoredField>();
  private record!: StoredRecord;
  private step: Step | boolean = true;
  private position = 0;

  static *of(condition: Condition): Task<Filter> {
    const filter = new Filter();
    filter.first = yield* filter.compile(condition, true, false);
    return filter;
  }

  static *ofWhere(where: Where): Task<Filter> {
    return yield* Filter.of(yield* conditionOf(where));
  }

  /** Undefined when it is time for a pause. */
  test(record: StoredRecord): boolean | undefined {
    this.record = record;
    this.step = this.first;
    this.position = 0;
    return record.isLarge && typeof this.first !== "boolean" ? undefined : this.resume();
  }

  *finish(): Task<boolean> {
    if (this.record.isLarge) yield* this.record.parse();
    for (;;) {
      yield;
      const verdict = this.resume();
      if (verdict !== undefined) return verdict;
    }
  }

  private resume(): boolean | undefined {
    let { step, position } = this;
    while (typeof step !== "boolean") {
      const values = step.field.valuesIn(this.record);
      const value = position < values.length ? values[position++] : undefined;
      const isMet = value !== undefined && step.test(value);
      if (isMet || position >= values.length) {
        step = isMet ? step.ifMet : step.ifNot;
        position = 0;
      }
      if (isPauseDue(costOf(value))) {
        this.step = step;
        this.position = position;
        return undefined;
      }
    }
    return step;
  }

  /** Steps are made from the last to the first, since each points at later ones. */
  private *compile(condition: Condition, ifMet: Step | boolean, ifNot: Step | boolean): Task<Step | boolean> {
    if (isPauseDue(1)) yield;
    let next = ifMet;
    for (const excluded of condition.exclusions) next = yield* this.compile(excluded, ifNot, next);
    for (const branches of condition.choices) {
      let otherwise = ifNot;
      for (const branch of branches.toReversed()) otherwise = yield* this.compile(branch, next, otherwise);
      next = otherwise;
    }
    for (const { field, match } of condition.matches.toReversed()) {
      next = { field: this.fieldNamed(field), test: yield* compileMatch(match), ifMet: next, ifNot };
      if (isPauseDue(STEP_COMPILING_COST)) yield;
    }
    return next;
  }

  private fieldNamed(name: string): StoredField {
    const field = this.fields.get(name) ?? new StoredField(name);
    this.fields.set(name, field);
    return field;
  }
}
