// The dotted paths of a record type. `Shape` is the type that field names are checked against, or `unknown` for none.

import type { Scalar } from "./generated/protocol.ts";

/** A type that does not list its members allows every field. */
export type IsLoose<Shape> = unknown extends Shape ? true : string extends keyof Shape ? true : false;

/** A field that a record holds, as a dotted path. */
export type StoredField<Shape> = IsLoose<Shape> extends true ? string : keyof FieldTypes<Shape> & string;

/** A field that a query can read: a stored one, or the record's id. */
export type Field<Shape> = StoredField<Shape> | "$rid";

export type NumberField<Shape> = IsLoose<Shape> extends true ? string : NumberPath<AllPaths<Shape>> | "$rid";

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

/** A union of `[path, type]`. The `infer` keeps the compiler from expanding it for a `Shape` that is not yet known. */
type AllPaths<Shape> = Paths<Shape, "", true> extends infer Path extends [string, unknown] ? Path : never;

type Paths<Type, Prefix extends string, MayRecur> = {
  [Name in NamesOf<Type>]:
    | [`${Prefix}${Name}`, MemberOf<Type, Name>]
    | PathsBelow<MemberOf<Type, Name>, `${Prefix}${Name}.`, MayRecur>;
}[NamesOf<Type>];

/** A recursive type has paths without end. So they are listed one step into it, and any path is allowed past that. */
type PathsBelow<Type, Prefix extends string, MayRecur> = unknown extends Type
  ? AnyPath<Prefix>
  : [ObjectsIn<Type>] extends [never]
    ? never
    : string extends NamesOf<ObjectsIn<Type>>
      ? AnyPath<Prefix>
      : IsRecursive<ObjectsIn<Type>> extends false
        ? Paths<ObjectsIn<Type>, Prefix, false>
        : MayRecur extends true
          ? Paths<ObjectsIn<Type>, Prefix, false>
          : AnyPath<Prefix>;

type AnyPath<Prefix extends string> = [`${Prefix}${string}`, unknown];
