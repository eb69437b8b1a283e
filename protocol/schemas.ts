import { type Static, type TSchema, type TUnsafe, Type } from "@sinclair/typebox";
import { DEFAULT_PAGE_LIMIT, MAX_TEXT_QUERY_CHARACTERS } from "./limits.ts";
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
export const pageBounds = {
  pageLimit: Type.Optional({
    ...id,
    description:
      "Answer `{items, next}`: at most so many results, and how to ask for the rest. See [Pages](wire.md#pages).",
  }),
  pageBytes: Type.Optional({ ...id, description: "The same, with about so many bytes of results at most." }),
};
export interface Paging {
  offset?: number;
  limit?: number;
  reverse?: boolean;
}

export const scalar = Type.Union([Type.Number(), Type.String(), Type.Boolean()]);
export type Scalar = Static<typeof scalar>;

export const tuple = Type.Array(Type.Union([...scalar.anyOf, nothing]));
export const indexValue = Type.Union([...scalar.anyOf, tuple], {
  description:
    "A value of the index's type. `bytes` is base64; an `int64` past 2^53 is a decimal string; a compound index has arrays.",
});
export type IndexValue = Static<typeof indexValue>;

export const indexEntry = closedObject({ lr: id, value: indexValue }, "IndexEntry");
export type IndexEntry = Static<typeof indexEntry>;

function conditionsOn<Value extends TSchema, List extends TSchema>(value: Value, list: List) {
  const operand = Type.Optional(value);
  return {
    eq: operand,
    ne: operand,
    lt: operand,
    le: operand,
    gt: operand,
    ge: operand,
    in: Type.Optional(list),
    startsWith: Type.Optional(text),
    endsWith: Type.Optional(text),
    contains: Type.Optional(text),
    ignoreCase: Type.Optional(flag),
    ignoreAccents: Type.Optional(flag),
    glob: Type.Optional(Type.String({ description: "A pattern for paths, with `*`, `?`, `**`, `[a-z]` and `{a,b}`." })),
    regex: Type.Optional(Type.String({ description: "A regular expression that some line of the string matches." })),
  };
}

/** An array is only for a compound index. */
const matchedValue = Type.Union([...scalar.anyOf, tuple]);
export const match = closedObject(
  conditionsOn(matchedValue, Type.Array(matchedValue, { description: "Equals one of these." })),
  "Match",
);
export type Match = Static<typeof match>;

export interface Where {
  $and?: Where[];
  $or?: Where[];
  $not?: Where;
  [field: string]: Scalar | Match | FieldMatch | { query: string } | Where | Where[] | undefined;
}

// Nested levels are checked one at a time, so the schema needs no references.
export const nestedWhere = Type.Unsafe<Where>(Type.Object({}, { description: "Another `where`." }));

const repeat = closedObject(
  {
    on: Type.String({ description: "Records that have a value found so far in this field add their own." }),
    depth: Type.Optional({ ...id, description: "How many rounds at most, the first included." }),
    where: Type.Optional(nestedWhere),
  },
  "Repeat",
);

const subquery = closedObject(
  {
    file,
    field: Type.String({ description: "The field whose strings, numbers and booleans are the operands." }),
    where: Type.Optional(nestedWhere),
    repeat: Type.Optional(repeat),
  },
  "Subquery",
);
export type Subquery = Static<typeof subquery>;

export const fieldMatch = closedObject(
  conditionsOn(
    scalar,
    Type.Union([Type.Array(scalar), subquery], { description: "Equals one of these, or a value of a subquery." }),
  ),
  "FieldMatch",
);
export type FieldMatch = Static<typeof fieldMatch>;

/** What a text search is asked, with this schema for its `where`. */
export function textQuestion(where: TUnsafe<Where>) {
  return {
    query: Type.String({
      description: `What a person typed, at most ${MAX_TEXT_QUERY_CHARACTERS} characters. Words between double quotes must be adjacent.`,
    }),
    mode: Type.Optional(
      oneOf(["all", "any"], "Whether a record needs `all` the words, the default, or `any` of them."),
    ),
    prefix: Type.Optional(Type.Boolean({ description: "The last word may be unfinished, unless a space follows it." })),
    where: Type.Optional(where),
    operators: Type.Optional(
      Type.Boolean({
        description: 'Reads `-word`, `-"a phrase"`, `one OR other`, `word*` and `field:word` in the query.',
      }),
    ),
    fields: Type.Optional(Type.Array(text, { description: "Searches only these of the index's fields." })),
    typos: Type.Optional(
      Type.Boolean({
        description:
          "Also finds words of four or more letters that are one typo away. Such hits come after the others.",
      }),
    ),
  };
}

export const textCondition = closedObject(
  {
    ...textQuestion(nestedWhere),
    index: Type.Optional(Type.String({ description: "The text index, if it is not the file's defined or only one." })),
  },
  "TextCondition",
);
export type TextCondition = Static<typeof textCondition>;

export const where = Type.Unsafe<Where>(
  Type.Object(
    {
      $and: Type.Optional(Type.Array(nestedWhere)),
      $or: Type.Optional(Type.Array(nestedWhere)),
      $not: Type.Optional(nestedWhere),
      $text: Type.Optional(
        Type.Union([textCondition, ...scalar.anyOf, fieldMatch], {
          description:
            "The record is a hit of this text search. Without `query`, it is a match on a field of this name.",
        }),
      ),
    },
    {
      title: "Where",
      description: "Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold.",
      additionalProperties: Type.Union([...scalar.anyOf, fieldMatch]),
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
    numeric: Type.Optional(Type.Boolean({ description: "Digits sort as numbers: `ch2` before `ch10`." })),
    locale: Type.Optional(Type.String({ description: "Strings sort as in this language, such as `de` or `sv`." })),
  },
  "OrderItem",
);
export type OrderItem = Static<typeof orderItem>;

export const orderBy = Type.Optional(
  Type.Union([text, orderItem, Type.Array(Type.Union([text, orderItem]))], {
    description: "A field, an item, or a list of them. The last tie-break is the id.",
  }),
);
export type OrderBy = Static<typeof orderBy>;

export const record = Type.Unknown({ description: "A record in the file's encoding." });

/** An object whose members the caller names. */
export function mapOf<Value extends TSchema>(
  value: Value,
  description: string,
): TUnsafe<Record<string, Static<Value>>> {
  return Type.Unsafe(Type.Object({}, { additionalProperties: value, description }));
}

const inclusion = closedObject(
  {
    file,
    field: Type.String({ description: "The field of the included records that must equal `from`." }),
    from: Type.String({ description: "The field of the entry's own record." }),
    where: Type.Optional(nestedWhere),
    orderBy,
    select,
    limit: Type.Optional({ ...amount, description: "How many for each entry at most.", default: DEFAULT_PAGE_LIMIT }),
  },
  "Include",
);
export type Include = Static<typeof inclusion>;

/** The parameter of a query or a search, and the member that it adds to each entry. */
export const include = Type.Optional(mapOf(inclusion, "Adds related records to each entry, under these names."));
export const included = Type.Optional(
  mapOf(Type.Array(closedObject({ rid: id, record }, "IncludedEntry")), "The records that `include` asked for."),
);

const cap = closedObject({ field: text, limit: Type.Integer({ minimum: 1 }) }, "Per");
export type Per = Static<typeof cap>;
export const per = Type.Optional({
  ...cap,
  description: "At most `limit` results with the same value of `field`. Records that lack the field are not limited.",
});

const steering = closedObject({ where: nestedWhere, by: Type.Number({ exclusiveMinimum: 0 }) }, "Boost");
export type Boost = Static<typeof steering>;
export const boost = Type.Optional(
  Type.Array(steering, {
    description: "A hit that meets `where` scores `by` times as well. `by` is above 0, and several multiply.",
  }),
);
