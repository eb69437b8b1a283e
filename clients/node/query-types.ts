// The parts of a query, with their field names checked against `Shape`. With `unknown` they are the protocol's own.

import type { Field, FieldTypes, FileName, IsLoose, NumberField, Operand, OperandAt, StoredField } from "./fields.ts";
import type {
  Checked,
  Compound,
  FieldMatch,
  Filter,
  Group,
  OrderItem,
  RecordEntry,
  Similar,
  Subquery,
  TextCondition,
} from "./generated/protocol.ts";
import type { Projected, Selection } from "./selection.ts";

export type Vector = Float32Array | readonly number[] | { $float32: string };

/** The vector side of a hybrid search. A defined file knows its index by itself. */
export interface SimilarTo extends Omit<Similar, "file" | "vector"> {
  file?: string;
  vector: Vector;
}

export type FilterOf<Shape> = IsLoose<Shape> extends true ? Filter : CheckedFilter<Shape>;

type CheckedFilter<Shape> = {
  [Name in keyof FieldTypes<Shape>]?: Condition<Operand<FieldTypes<Shape>[Name]>>;
} & {
  $rid?: Condition<number>;
  $and?: readonly CheckedFilter<Shape>[];
  $or?: readonly CheckedFilter<Shape>[];
  $not?: CheckedFilter<Shape>;
} & Checked &
  ("$text" extends keyof FieldTypes<Shape> ? unknown : { $text?: TextConditionOf<Shape> });

interface TextConditionOf<Shape> extends Omit<TextCondition, "fields" | "where"> {
  fields?: readonly StoredField<Shape>[];
  where?: CheckedFilter<Shape>;
}

type Condition<Value> = Value | ([Extract<Value, string>] extends [never] ? ValueMatch<Value> : StringMatch<Value>);

/** A bound need not be a value that the field can hold. */
type Bound<Value> = Value extends string ? string : Value extends number ? number : Value;

interface ValueMatch<Value> {
  eq?: Value;
  ne?: Value;
  in?: readonly Value[] | Subquery;
  lt?: Bound<Value>;
  le?: Bound<Value>;
  gt?: Bound<Value>;
  ge?: Bound<Value>;
}

interface StringMatch<Value> extends ValueMatch<Value>, Omit<FieldMatch, keyof ValueMatch<Value>> {}

/** A subquery on a file of `Shape`. A `where` takes one on any file, so only this type has its fields checked. */
export interface SubqueryOf<Shape> {
  file: FileName<Shape>;
  field: Field<Shape>;
  where?: FilterOf<Shape>;
  repeat?: { on: Field<Shape>; depth?: number; where?: FilterOf<Shape> };
}

interface OrderItemOf<Shape> extends Omit<OrderItem, "field"> {
  field: Field<Shape>;
}

export type OrderOf<Shape> = Field<Shape> | OrderItemOf<Shape> | readonly (Field<Shape> | OrderItemOf<Shape>)[];

export type KeyOf<Shape> = StoredField<Shape> | readonly StoredField<Shape>[];

export type ChangesOf<Shape> = IsLoose<Shape> extends true ? Record<string, unknown> : Changes<Shape>;

type Changes<Shape> = { [Name in keyof FieldTypes<Shape>]?: FieldTypes<Shape>[Name] };

export type AdditionsOf<Shape> = { [Name in Exclude<NumberField<Shape>, "$rid">]?: number };

/** With `merge`, a record may leave out the members that stay. */
export type Written<Value, Merges> = [Merges] extends [true] ? Partial<Value> : Value;

interface IncludeOf<Shape, Other> {
  /** The other file's name. Give a defined file's `file` to have its fields checked, and its records typed. */
  file: FileName<Other>;
  /** The field of the other file's records that must equal `from`. */
  field: Field<Other>;
  /** The field of this file's record. */
  from: Field<Shape>;
  where?: FilterOf<Other>;
  orderBy?: OrderOf<Other>;
  select?: Selection<Other>;
  limit?: number;
}

/** For each name, the compiler infers the other file's record type into `Others`, and its `select` into `Selections`. */
export type IncludesOf<Shape, Others, Selections> = { [Name in keyof Others]: IncludeOf<Shape, Others[Name]> } & {
  [Name in keyof Selections]: { select?: Selections[Name] };
};

/** What `include` adds to a result. */
export type Included<Others, Selections> =
  HasNames<Others> extends true
    ? {
        included: {
          -readonly [Name in keyof Others]: RecordEntry<
            Projected<Others[Name], Others[Name], SelectionAt<Selections, Name>>
          >[];
        };
      }
    : unknown;

type SelectionAt<Selections, Name> = Selections[Name & keyof Selections] extends infer Fields extends readonly string[]
  ? Fields
  : undefined;

type HasNames<Named> = [keyof Named] extends [never] ? false : string extends keyof Named ? false : true;

export type GroupingOf<Shape> = Field<Shape> | readonly Field<Shape>[] | undefined;

export type TotalsOf<Shape> = Record<string, TotalOf<Shape>>;

interface TotalOf<Shape> {
  sum?: NumberField<Shape>;
  avg?: NumberField<Shape>;
  min?: Field<Shape>;
  max?: Field<Shape>;
  distinct?: Field<Shape>;
}

export type GroupOf<Shape, By, Totals> = Group<GroupValue<Shape, By>> &
  (HasNames<Totals> extends true
    ? {
        totals: {
          -readonly [Name in keyof Totals]: Totals[Name] extends { distinct: string }
            ? number
            : TotalValue<Shape, Totals[Name]> | null;
        };
      }
    : unknown);

/** Only a `by` that is known to be a list, or to be absent, changes the type of `value`. */
type GroupValue<Shape, By> = [By] extends [string]
  ? OperandAt<Shape, By>
  : [By] extends [readonly string[]]
    ? Compound & { [Position in keyof By]: OperandAt<Shape, By[Position]> | null }
    : [By] extends [undefined]
      ? null
      : OperandAt<unknown, By>;

type TotalValue<Shape, Total> = Total extends { min: infer Name } | { max: infer Name }
  ? OperandAt<Shape, Name>
  : Total extends { sum: unknown } | { avg: unknown }
    ? number
    : OperandAt<unknown, Total>;
