import { invalidParameter, ProtocolError, quoted } from "../../../protocol/errors.ts";
import { FieldPath } from "../values/field-path.ts";
import { isObject, type Members, setMember } from "../values/members.ts";
import { spend } from "../work/pacing.ts";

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

  /** The record itself if nothing in it changes. */
  applyTo(rid: number, record: unknown): unknown {
    this.rid = rid;
    if (this.copies.size > 0) this.copies.clear();
    let updated = record;
    for (const assignment of this.assignments) updated = this.assign(updated, assignment.path, assignment);
    spend(ASSIGNMENT_COST * this.assignments.length);
    return updated;
  }

  /** What a value becomes, where `path` is the rest of the way from it to the field. */
  private assign(value: unknown, path: FieldPath | undefined, assignment: Assignment): unknown {
    if (!path) return assignment.operation === "add" ? this.sum(value ?? 0, assignment) : assignment.operand;
    if (isObject(value)) return this.assignMember(value, path, assignment);
    if (assignment.operation === "unset") {
      if (!Array.isArray(value)) return value;
      const elements = value.map((element) => this.assign(element, path, assignment));
      return elements.every((element, at) => element === value[at]) ? value : elements;
    }
    if (value === undefined || value === null) return this.assignMember({}, path, assignment);
    throw this.refusal(
      assignment,
      `has ${quoted(value)} on the way to it, which is not an object. Set that as a whole`,
    );
  }

  private assignMember(holder: Members, path: FieldPath, assignment: Assignment): Members {
    const existing = path.memberOf(holder);
    const name = existing ?? path.head;
    const old = existing === undefined ? undefined : holder[name];
    const value = this.assign(old, path.inside(name), assignment);
    if (value === old) return holder;
    const copy = this.copies.has(holder) ? holder : { ...holder };
    if (this.assignments.length > 1) this.copies.add(copy);
    if (value === undefined) delete copy[name];
    else setMember(copy, name, value);
    return copy;
  }

  private sum(old: unknown, assignment: Assignment): number {
    if (typeof old !== "number") throw this.refusal(assignment, `has ${quoted(old)} there, which is not a number`);
    const sum = old + (assignment.operand as number);
    const areIntegers = Number.isSafeInteger(old) && Number.isSafeInteger(assignment.operand);
    if (areIntegers ? Number.isSafeInteger(sum) : Number.isFinite(sum)) return sum;
    throw this.refusal(assignment, `has ${old} there, and the sum is too large to be kept exactly`);
  }

  private refusal({ operation, path }: Assignment, problem: string): ProtocolError {
    const { file, rid } = this;
    const field = `${operation}.${path.whole}`;
    const message = `Cannot apply "${field}": record ${rid} of "${file}" ${problem}.`;
    return new ProtocolError("InvalidParams", message, { file, field, rid });
  }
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
