import { type Static, type TUnsafe, Type } from "@sinclair/typebox";
import { DEFAULT_PAGE_LIMIT } from "./limits.ts";
import { closedObject } from "./method.ts";

export function oneOf<const Names extends string>(names: readonly Names[], description?: string): TUnsafe<Names> {
  const literals = names.map((name) => Type.Literal(name));
  return Type.Unsafe<Names>(Type.Union(literals, description ? { description } : {}));
}

export const file = Type.String({ description: "The file's name in the store." });
export const text = Type.String();
export const integer = Type.Integer();
export const flag = Type.Boolean();
export const nothing = Type.Null();
export const id = Type.Integer({ minimum: 1, maximum: Number.MAX_SAFE_INTEGER });
export const amount = Type.Integer({ minimum: 0, maximum: Number.MAX_SAFE_INTEGER });
export const ids = Type.Array(id);

export const ifMissing = Type.Optional(Type.Boolean({ description: "Accept an existing file with these settings." }));
export const workDoneToken = Type.Optional(
  Type.Union([Type.Integer(), Type.String()], { description: "Report `$/progress` under this token." }),
);

export const paging = {
  offset: Type.Optional({ ...amount, description: "How many results to skip.", default: 0 }),
  limit: Type.Optional({ ...amount, description: "How many results at most.", default: DEFAULT_PAGE_LIMIT }),
  reverse: Type.Optional(Type.Boolean({ description: "Go from the last result to the first." })),
};
export interface Paging {
  offset?: number;
  limit?: number;
  reverse?: boolean;
}

export const scalar = Type.Union([Type.Number(), Type.String(), Type.Boolean()]);
export type Scalar = Static<typeof scalar>;

const tuple = Type.Array(Type.Union([...scalar.anyOf, nothing]));
export const indexValue = Type.Union([...scalar.anyOf, tuple], {
  description:
    "A value of the index's type. `bytes` is base64; an `int64` past 2^53 is a decimal string; a compound index has arrays.",
});
export type IndexValue = Static<typeof indexValue>;

export const indexEntry = closedObject({ lr: id, value: indexValue }, "IndexEntry");
export type IndexEntry = Static<typeof indexEntry>;

/** An array is only for a compound index. */
const matchedValue = Type.Union([...scalar.anyOf, tuple]);
const operand = Type.Optional(matchedValue);
export const match = closedObject(
  {
    eq: operand,
    ne: operand,
    lt: operand,
    le: operand,
    gt: operand,
    ge: operand,
    in: Type.Optional(Type.Array(matchedValue, { description: "Equals one of these." })),
    startsWith: Type.Optional(text),
    endsWith: Type.Optional(text),
    contains: Type.Optional(text),
    ignoreCase: Type.Optional(flag),
    ignoreAccents: Type.Optional(flag),
  },
  "Match",
);
export type Match = Static<typeof match>;

export interface Where {
  $and?: Where[];
  $or?: Where[];
  $not?: Where;
  [field: string]: Match | Where | Where[] | undefined;
}

// Nested levels are checked one at a time, so the schema needs no references.
const nestedWhere = Type.Object({}, { description: "Another `where`." });
export const where = Type.Unsafe<Where>(
  Type.Object(
    {
      $and: Type.Optional(Type.Array(nestedWhere)),
      $or: Type.Optional(Type.Array(nestedWhere)),
      $not: Type.Optional(nestedWhere),
    },
    {
      title: "Where",
      description: "Maps fields (dotted paths) to matches. All must hold.",
      additionalProperties: match,
    },
  ),
);

export const select = Type.Optional(
  Type.Array(text, { description: "Answer only these fields of each record, nested as they are stored." }),
);

export const orderItem = closedObject(
  {
    field: text,
    descending: Type.Optional(flag),
    ignoreCase: Type.Optional(flag),
    ignoreAccents: Type.Optional(flag),
  },
  "OrderItem",
);
export type OrderItem = Static<typeof orderItem>;

export const record = Type.Unknown({ description: "A record in the file's encoding." });
