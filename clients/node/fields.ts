// The dotted paths of a record type. `Shape` is the type that field names are checked against, or `unknown` for none.

import type { Scalar } from "./generated/protocol.ts";

/** A type that does not list its members allows every field. */
export type IsLoose<Shape> = unknown extends Shape ? true : string extends keyof Shape ? true : false;

/** A field that a record holds, as a dotted path. As a union, it shows in errors by its name and not by its members. */
export type StoredField<Shape> = AnyFieldIfLoose<Shape> | AllPaths<Shape>[0];

/** A field that a query can read: a stored one, or the record's id. */
export type Field<Shape> = StoredField<Shape> | "$rid";

export type NumberField<Shape> = AnyFieldIfLoose<Shape> | NumberPath<AllPaths<Shape>> | "$rid";

export type FieldTypes<Shape> = { [Path in AllPaths<Shape> as Path[0]]: Path[1] };

/** The strings, numbers and booleans that a query can find in a field of this type. */
export type Operand<Type> = unknown extends Type ? Scalar : Extract<ElementOf<Type>, Scalar>;

export type OperandAt<Shape, Name> =
  IsLoose<Shape> extends true
    ? Scalar
    : Name extends keyof FieldTypes<Shape>
      ? Operand<FieldTypes<Shape>[Name]>
      : number;

declare const SHAPE: unique symbol;

/** A defined file's name. It carries the type of the records, so an `include` that names it is checked too. */
export type FileName<Shape> = string & { readonly [SHAPE]?: Shape };

type AnyFieldIfLoose<Shape> = IsLoose<Shape> extends true ? string : never;

type NumberPath<Path> = Path extends [infer Name extends string, infer Type]
  ? [Extract<Operand<Type>, number>] extends [never]
    ? never
    : Name
  : never;

/** An array on a path stands for its elements. */
type ElementOf<Type> = Type extends readonly (infer Element)[] ? Element : Type;
type ObjectsIn<Type> = unknown extends Type
  ? never
  : Exclude<Extract<ElementOf<Type>, object>, Scalar | ArrayBufferView | readonly unknown[]>;

// A union has the members of all its variants.
type NamesOf<Type> = Type extends unknown ? keyof Type & string : never;
type MemberOf<Type, Name> = Type extends unknown ? (Name extends keyof Type ? Type[Name] : never) : never;

type Below<Type> = Type extends unknown ? { [Name in keyof Type]-?: ObjectsIn<Type[Name]> }[keyof Type] : never;
type IsRecursive<Type> = [Below<Below<Below<Below<Below<Below<Type>>>>>>] extends [never] ? false : true;
type IsUnion<Type, Whole = Type> = Type extends unknown ? ([Whole] extends [Type] ? false : true) : never;

/** A union of `[path, type]`. The `infer` keeps the compiler from expanding it for a `Shape` that is not yet known. */
type AllPaths<Shape> = Paths<Shape, ""> extends infer Path extends [string, unknown] ? Path : never;

type Paths<Type, Prefix extends string> = {
  [Name in NamesOf<Type>]:
    | [`${Prefix}${Name}`, MemberOf<Type, Name>]
    | PathsBelow<MemberOf<Type, Name>, `${Prefix}${Name}.`>;
}[NamesOf<Type>];

type PathsBelow<Type, Prefix extends string, Objects = ObjectsIn<Type>> = unknown extends Type
  ? AnyPath<Prefix>
  : [Objects] extends [never]
    ? never
    : string extends NamesOf<Objects>
      ? AnyPath<Prefix>
      : IsRecursive<Objects> extends true
        ? PathsOfRecursive<Objects, Prefix>
        : Paths<Objects, Prefix>;

/**
 * A recursive type has paths without end, so only its own members are listed, and any longer path is allowed.
 * A recursive union, such as a syntax tree, has too many members even for that.
 */
type PathsOfRecursive<Type, Prefix extends string> =
  true extends IsUnion<Type>
    ? AnyPath<Prefix>
    :
        | { [Name in NamesOf<Type>]: [`${Prefix}${Name}`, MemberOf<Type, Name>] }[NamesOf<Type>]
        | AnyPath<`${Prefix}${string}.`>;

type AnyPath<Prefix extends string> = [`${Prefix}${string}`, unknown];
