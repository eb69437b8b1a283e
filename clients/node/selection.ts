import type { Field, IsLoose } from "./fields.ts";

/** A call's `select`, if it has one. */
export type Selection<Shape = unknown> = readonly Field<Shape>[] | undefined;

/** What `select` leaves of a record. Only the top-level fields that it names are known to be there, and whole. */
export type Selected<Value, Fields extends Selection> = Fields extends readonly (infer Name)[]
  ? Value extends object
    ? Parts<Value> & (string extends Name ? unknown : Pick<Value, Name & keyof Value>)
    : unknown
  : Value;

/** As `Selected`. Where field names are checked, the type has only the selected ones. */
export type Projected<Value, Shape, Fields extends Selection> =
  IsLoose<Shape> extends true
    ? Selected<Value, Fields>
    : Fields extends readonly string[]
      ? number extends Fields["length"]
        ? Parts<Value>
        : Picked<Value, Fields[number]>
      : Value;

/** The record of a line that `grep` has found in this field. Without `select` it has all but the field. */
export type Grepped<Value, Shape, Searched, Fields extends Selection> = Fields extends undefined
  ? Without<Value, Searched>
  : Projected<Value, Shape, Fields>;

type Without<Value, Path> = Value extends object
  ? Path extends keyof Value
    ? Omit<Value, Path>
    : string extends Path
      ? Parts<Value>
      : Omit<Value, FirstStep<Path>> & Parts<Pick<Value, FirstStep<Path> & keyof Value>>
  : Value;

type Parts<Value> = Value extends ArrayBufferView
  ? Value
  : Value extends object
    ? { [Name in keyof Value]?: Parts<Value[Name]> }
    : Value;

type Picked<Value, Paths> = Value extends readonly (infer Element)[]
  ? Picked<Element, Paths>[]
  : Value extends object
    ? {
        [Name in keyof Value as Name extends Paths | FirstStep<Paths> ? Name : never]: Name extends Paths
          ? Value[Name]
          : Picked<Value[Name], RestOf<Paths, Name & string>>;
      }
    : Value;

type FirstStep<Path> = Path extends `${infer Step}.${string}` ? Step : never;
type RestOf<Path, Step extends string> = Path extends `${Step}.${infer Rest}` ? Rest : never;
