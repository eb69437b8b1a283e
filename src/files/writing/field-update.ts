import { invalidParameter, ProtocolError, quoted } from "../../../protocol/errors.ts";
import { isTask, type Task } from "../../storage/task.ts";
import { FieldPath } from "../values/field-path.ts";
import { addMember, isObject, type Members, merged } from "../values/members.ts";
import { isLarge } from "../values/write-json.ts";
import { isPauseDue } from "../work/pacing.ts";

const ASSIGNMENT_COST = 4;

export interface FieldChanges {
  set?: Record<string, unknown>;
  unset?: readonly string[];
  add?: Record<string, number>;
}

interface Assignment {
  operation: keyof FieldChanges;
  path: FieldPath;
  operand: unknown;
}

/** Sets, removes and adds to fields of records. It copies the objects that it changes, and shares the rest. */
export class FieldUpdate {
  private readonly assignments: Assignment[];
  private rid = 0;
  /** The objects of the current record that are its own already. */
  private readonly copies = new Set<Members>();

  constructor(
    private readonly file: string,
    { set = {}, unset = [], add = {} }: FieldChanges,
  ) {
    const assignments = (operation: keyof FieldChanges, entries: [string, unknown][]): Assignment[] =>
      entries.map(([field, operand]) => ({ operation, path: new FieldPath(field), operand }));
    this.assignments = [
      ...assignments("set", Object.entries(set)),
      ...assignments("add", Object.entries(add)),
      ...[...new Set(unset)].map(
        (field): Assignment => ({ operation: "unset", path: new FieldPath(field), operand: undefined }),
      ),
    ];
    refuseOverlaps(this.assignments);
  }

  get fields(): string[] {
    return this.assignments.map(({ path }) => path.whole);
  }

  /** The record itself if nothing in it changes. */
  *applyTo(rid: number, record: unknown): Task<unknown> {
    this.rid = rid;
    if (this.copies.size > 0) this.copies.clear();
    let updated = record;
    for (const assignment of this.assignments) updated = yield* this.assign(updated, assignment.path, assignment);
    return updated;
  }

  /** What a value becomes, where `path` is the rest of the way from it to the field. */
  private *assign(value: unknown, path: FieldPath, assignment: Assignment): Task<unknown> {
    if (isPauseDue(ASSIGNMENT_COST)) yield;
    if (!isObject(value) && assignment.operation === "unset")
      return Array.isArray(value) ? yield* this.unsetInEach(value, path, assignment) : value;
    const holder = value ?? {};
    if (!isObject(holder)) {
      const problem = `has ${shown(value)} on the way to it, which is not an object. Set that as a whole`;
      throw this.refusal(assignment, problem);
    }
    const existing = path.memberOf(holder);
    const name = existing ?? path.head;
    const old = existing === undefined ? undefined : holder[name];
    const rest = path.inside(name);
    const member = rest ? yield* this.assign(old, rest, assignment) : this.newValue(old, assignment);
    if (member === old) return holder;
    const copying = this.copies.has(holder) ? holder : merged([holder]);
    const copy = isTask(copying) ? yield* copying : copying;
    if (this.assignments.length > 1) this.copies.add(copy);
    if (member === undefined) delete copy[name];
    else addMember(copy, name, member);
    return copy;
  }

  private *unsetInEach(array: unknown[], path: FieldPath, assignment: Assignment): Task<unknown[]> {
    const elements: unknown[] = [];
    for (const element of array) elements.push(yield* this.assign(element, path, assignment));
    return elements.every((element, at) => element === array[at]) ? array : elements;
  }

  private newValue(old: unknown, assignment: Assignment): unknown {
    return assignment.operation === "add" ? this.sum(old ?? 0, assignment) : assignment.operand;
  }

  private sum(old: unknown, assignment: Assignment): number {
    if (typeof old !== "number") throw this.refusal(assignment, `has ${shown(old)} there, which is not a number`);
    const amount = assignment.operand as number;
    const sum = old + amount;
    if (isKept(old, amount, sum)) return sum;
    throw this.refusal(assignment, `has ${old} there, and the sum is too large to be kept exactly`);
  }

  private refusal({ operation, path }: Assignment, problem: string): ProtocolError {
    const { file, rid } = this;
    const field = `${operation}.${path.whole}`;
    const message = `Cannot apply "${field}": record ${rid} of "${file}" ${problem}.`;
    return new ProtocolError("InvalidParams", message, { file, field, rid });
  }
}

/** Quoting writes all of a value out, in one step. */
function shown(value: unknown): string {
  if (typeof value === "string" || !isLarge(value)) return quoted(value);
  return Array.isArray(value) ? "an array" : "an object";
}

/** Counting must be exact. Any other sum may be rounded, as floats are. */
function isKept(old: number, amount: number, sum: number): boolean {
  if (!Number.isInteger(old) || !Number.isSafeInteger(amount)) return Number.isFinite(sum);
  return Number.isSafeInteger(old) ? Number.isSafeInteger(sum) : sum - old === amount;
}

/** The members of a JSON object have no order that could decide between two changes to one field. */
function refuseOverlaps(assignments: readonly Assignment[]): void {
  const byField = new Map(assignments.map((assignment) => [assignment.path.whole, assignment]));
  for (const assignment of assignments) {
    const field = assignment.path.whole;
    for (let end = field.length; end > 0; end = field.lastIndexOf(".", end - 1)) {
      const other = byField.get(field.slice(0, end));
      if (!other || other === assignment || (other.operation === "unset" && assignment.operation === "unset")) continue;
      const problem = `must not change "${field}", because "${other.operation}" changes "${other.path.whole}"`;
      throw invalidParameter(assignment.operation, problem);
    }
  }
}
