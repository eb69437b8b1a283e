import { isTask, resultOf, type Task } from "../../storage/task.ts";
import { type Condition, isEquality, operandsOf, partCount, type Term } from "../candidates/condition.ts";
import { type RecordBlock, valueAt } from "../columns/record-block.ts";
import { encodeValue } from "../columns/stored-value.ts";
import { valuesOf } from "../values/field-path.ts";
import { compileMatch } from "../values/match.ts";
import { type Folding, folds, foldValue } from "../values/unicode.ts";
import { listIn } from "../work/list-map.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import { Field, type FieldTest, type Rows } from "./field.ts";

/** With fewer, trying each branch in turn is as quick as a hash table. */
const FEWEST_HASHED_BRANCHES = 4;
const HASHING_COST = 10;
const SEARCH_COST = 4;

/** The branches of an `$or` that ask one field for certain values, by those values. */
interface BranchTable {
  field: Field;
  folding: Folding;
  byValue: Map<unknown, Condition[]>;
}

interface CompiledTerm {
  field: Field;
  test: FieldTest;
}

interface HashedChoice {
  tables: BranchTable[];
  others: Condition[];
}

/** Picks out the rows of a block that meet a condition. It compiles each part when that is first needed. */
export class Filter {
  private readonly fields = new Map<string, Field>();
  private readonly tests = new WeakMap<Term, CompiledTerm>();
  private readonly hashed = new WeakMap<Condition[], HashedChoice>();

  /** They keep their order. One term by itself seldom takes a task. */
  rowsMeeting(condition: Condition, block: RecordBlock, rows: Rows): Rows | Task<Rows> {
    const sole = this.soleTermOf(condition);
    return sole ? sole.field.rowsWhere(block, rows, sole.test) : this.rowsMeetingAll(condition, block, rows);
  }

  /** How many `rowsMeeting` would give. Undefined unless that can be told without listing them. */
  countMeeting(condition: Condition, block: RecordBlock, rows: Rows): number | undefined {
    const sole = rows.length === block.count ? this.soleTermOf(condition) : undefined;
    return sole?.test.only && sole.field.countEqual(block, sole.test.only);
  }

  /** Undefined unless the condition is one term, which an earlier block has had compiled. */
  private soleTermOf(condition: Condition): CompiledTerm | undefined {
    return partCount(condition) === 1 && condition.terms.length === 1 ? this.tests.get(condition.terms[0]) : undefined;
  }

  private *rowsMeetingAll({ terms, sets, choices, exclusions }: Condition, block: RecordBlock, rows: Rows): Task<Rows> {
    for (const set of sets) {
      if (isPauseDue(SEARCH_COST * rows.length)) yield;
      rows = rows.filter((row) => set.has(block.ids[row]));
    }
    for (const term of terms) {
      const { field, test } = this.tests.get(term) ?? (yield* this.compile(term));
      const met = field.rowsWhere(block, rows, test);
      rows = isTask(met) ? yield* met : met;
      if (isPauseDue(1)) yield;
      if (rows.length === 0) return rows;
    }
    for (const branches of choices) rows = without(rows, yield* this.rowsMeetingNone(branches, block, rows));
    return exclusions.length === 0 ? rows : yield* this.rowsMeetingNone(exclusions, block, rows);
  }

  private *compile(term: Term): Task<CompiledTerm> {
    const { match } = term;
    const only = match.eq !== undefined && isEquality(term) && !folds(match) ? encodeValue(match.eq) : undefined;
    const test = { passes: yield* compileMatch(match), keepsMissing: false, only };
    const compiled = { field: this.fieldNamed(term.field), test };
    this.tests.set(term, compiled);
    return compiled;
  }

  private *rowsMeetingNone(branches: Condition[], block: RecordBlock, rows: Rows): Task<Rows> {
    if (branches.length >= FEWEST_HASHED_BRANCHES) {
      const { tables, others } = this.hashed.get(branches) ?? (yield* this.hash(branches));
      for (const table of tables) rows = without(rows, yield* this.rowsMeetingSome(table, block, rows));
      branches = others;
    }
    for (let at = 0; at < branches.length && rows.length > 0; at++) {
      rows = without(rows, yield* this.rowsMeetingAll(branches[at], block, rows));
      if (isPauseDue(rows.length)) yield;
    }
    return rows;
  }

  /** A row is put only to the branches that name its value, so n branches cost it no more than one. */
  private *rowsMeetingSome({ field, folding, byValue }: BranchTable, block: RecordBlock, rows: Rows): Task<Rows> {
    const passes = (value: unknown): boolean => byValue.has(foldValue(value, folding));
    const named = yield* resultOf(field.rowsWhere(block, rows, { passes, keepsMissing: false, only: undefined }));
    const column = yield* field.columnIn(block);
    const rowsByBranches = new Map<Condition[], number[]>();
    for (const row of named) {
      for (const value of valuesOf(valueAt(column, row))) {
        const branches = byValue.get(foldValue(value, folding));
        const theirs = branches && listIn(rowsByBranches, branches);
        if (theirs && theirs.at(-1) !== row) theirs.push(row);
        if (isPauseDue(costOf(value))) yield;
      }
    }
    const met = new Set<number>();
    for (const [branches, theirs] of rowsByBranches) {
      for (const row of without(theirs, yield* this.rowsMeetingNone(branches, block, theirs))) met.add(row);
    }
    return named.filter((row) => met.has(row));
  }

  private *hash(branches: Condition[]): Task<HashedChoice> {
    const tables = new Map<string, BranchTable>();
    const others: Condition[] = [];
    for (const branch of branches) {
      const term = branch.terms.find(isEquality);
      if (isPauseDue(HASHING_COST)) yield;
      if (!term) {
        others.push(branch);
        continue;
      }
      const { ignoreCase = false, ignoreAccents = false } = term.match;
      const kind = `${ignoreCase} ${ignoreAccents} ${term.field}`;
      const table = tables.get(kind) ?? { field: this.fieldNamed(term.field), folding: term.match, byValue: new Map() };
      tables.set(kind, table);
      const rest = { ...branch, terms: branch.terms.filter((other) => other !== term) };
      for (const operand of operandsOf(term.match) ?? []) {
        listIn(table.byValue, foldValue(operand, term.match)).push(rest);
        if (isPauseDue(HASHING_COST + costOf(operand))) yield;
      }
    }
    const choice = { tables: [...tables.values()], others };
    this.hashed.set(branches, choice);
    return choice;
  }

  private fieldNamed(name: string): Field {
    const field = this.fields.get(name) ?? new Field(name);
    this.fields.set(name, field);
    return field;
  }
}

/** `taken` are some of the rows, in the same order. */
function without(rows: Rows, taken: Rows): Rows {
  if (taken.length === 0) return rows;
  const rest: number[] = [];
  let next = 0;
  for (const row of rows) {
    if (next < taken.length && row === taken[next]) next++;
    else rest.push(row);
  }
  return rest;
}
