// The protocol as plain TypeScript types, so that the published declarations need no TypeBox.

import type { TSchema } from "@sinclair/typebox";
import { methods } from "../methods.ts";
import { indexValue, match } from "../schemas.ts";
import {
  allNotifications,
  childrenOf,
  clientMethods,
  type Field,
  fieldsOf,
  fileKind,
  isSameSchema,
  namedTypes,
  otherMembersOf,
  RELEASED_FILE_KINDS,
  titleOf,
} from "./schema-model.ts";

/** The named types with arrays that callers write out. */
const INPUT_TYPES = [
  "Match",
  "IndexSource",
  "TextSource",
  "Include",
  "IndexDeclaration",
  "TextDeclaration",
  "TextCondition",
];

/** The protocol has widened these types. Programs also read them, so the released names keep their narrow meaning. */
const BY_HAND: Record<string, string> = {
  Where: `/** Maps fields (dotted paths) to matches. All must hold. Calls take a \`Filter\`, which allows more. */
    export interface Where {
      $and?: Where[];
      $or?: Where[];
      $not?: Where;
      [field: string]: Match | Where[] | Where | undefined;
    }

    /** A \`Where\` that may also have subqueries, \`$text\`, and a plain value in place of \`{ eq: value }\`. */
    export type Filter = NegatingFilter | PlainFilter;

    /** Marks the type of a defined file's \`where\`, so that it also passes as a \`Filter\`. */
    export type Checked = { readonly $checked?: never };

    interface NegatingFilter extends FilterLevel<Filter> {
      $not: Filter;
    }

    interface PlainFilter extends FilterLevel<Where | Checked> {
      $not?: Where | Checked;
    }

    /** A field's type must cover that of \`$not\`, and a misspelled match would pass as a \`Filter\`. Hence the two kinds.
     * A text search counts as a \`FieldMatch\` too, for programs that read the members. */
    interface FilterLevel<Negated> {
      $and?: readonly Filter[];
      $or?: readonly Filter[];
      [field: string]: Scalar | FieldMatch | (TextCondition & FieldMatch) | readonly Filter[] | Negated | undefined;
    }`,
  FieldMatch: `export interface FieldMatch<Value = AnyValue> extends Omit<Match<Value>, "in"> {
      /** Equals one of these, or a value of a subquery. */
      in?: readonly Value[] | Subquery;
    }`,
  Group: `export interface Group<Value = Scalar> {
      value: Value;
      count: number;
      totals?: Record<string, Scalar | null>;
    }`,
};

export function isRecord(schema: TSchema): boolean {
  return isSameSchema(schema, methods["vfile/fetch"].result);
}

/** For a schema whose type depends on the file, its type on the wire. */
function wireValueType(schema: TSchema): string | undefined {
  if (isRecord(schema)) return "unknown";
  return isSameSchema(schema, indexValue) || isSameSchema(schema, match.properties.eq) ? "AnyValue" : undefined;
}

function wireValueTypeWithin(schema: TSchema): string | undefined {
  // Included records are another file's.
  if (otherMembersOf(schema) || (schema.title ?? "") in BY_HAND) return undefined;
  return wireValueType(schema) ?? childrenOf(schema).map(wireValueTypeWithin).find(Boolean);
}

/** `valueType` stands for records and index values. Without it they keep their wire types. */
export function typeOf(schema: TSchema, valueType?: string): string {
  const inner = (child: TSchema): string => typeOf(child, valueType);
  const wireType = wireValueType(schema);
  if (wireType) return valueType ?? wireType;
  const title = titleOf(schema);
  if (title === "Where") return "Filter";
  if (title) return valueType && wireValueTypeWithin(schema) ? `${title}<${valueType}>` : title;
  if (isSameSchema(schema, fileKind)) return "Kind";
  if ("const" in schema) return JSON.stringify(schema.const);
  if (schema.anyOf) return schema.anyOf.map(inner).join(" | ");
  if (Array.isArray(schema.items)) return `[${schema.items.map(inner).join(", ")}]`;
  if (schema.items) return `(${inner(schema.items)})[]`;
  if (schema.type === "object") return objectType(schema, valueType);
  return schema.type === "integer" ? "number" : (schema.type ?? "unknown");
}

/** As `typeOf`, for what a caller passes in: a constant array will do. */
export function inputTypeOf(schema: TSchema, valueType?: string): string {
  if (wireValueType(schema) || titleOf(schema)) return typeOf(schema, valueType);
  const inner = (child: TSchema): string => inputTypeOf(child, valueType);
  if (schema.anyOf) return schema.anyOf.map(inner).join(" | ");
  if (Array.isArray(schema.items)) return `readonly [${schema.items.map(inner).join(", ")}]`;
  return schema.items ? `readonly (${inner(schema.items)})[]` : typeOf(schema, valueType);
}

export function docComment(text: string | undefined): string {
  return text ? `/** ${text} */\n` : "";
}

export function member({ name, schema, isRequired }: Field, type: string): string {
  return `${docComment(schema.description)}${name}${isRequired ? "" : "?"}: ${type};`;
}

function membersOf(owner: TSchema, valueType?: string): string {
  const spell = INPUT_TYPES.includes(owner.title ?? "") ? inputTypeOf : typeOf;
  // A value's description speaks of its form on the wire.
  const described = (field: Field): Field =>
    valueType && wireValueType(field.schema) ? { ...field, schema: { ...field.schema, description: "" } } : field;
  return fieldsOf(owner)
    .map((field) => member(described(field), spell(field.schema, valueType)))
    .join("\n");
}

function objectType(schema: TSchema, valueType?: string): string {
  const fields = fieldsOf(schema);
  const others = otherMembersOf(schema);
  if (others) return `Record<string, ${typeOf(others)}>`;
  if (schema.additionalProperties) return `{\n${membersOf(schema, valueType)}\n[field: string]: unknown;\n}`;
  return fields.length === 0 ? "Record<string, never>" : `{\n${membersOf(schema, valueType)}\n}`;
}

const choices = (names: string[]): string => names.map((name) => JSON.stringify(name)).join(" | ");

export const KIND_PARAMETER = `<Kind extends FileKind = ${choices(RELEASED_FILE_KINDS)}>`;

export function hasFileKind(schema: TSchema): boolean {
  return isSameSchema(schema, fileKind) || childrenOf(schema).some(hasFileKind);
}

function declaration([name, schema]: [string, TSchema]): string {
  if (name in BY_HAND) return `${BY_HAND[name]}\n`;
  const wireType = wireValueTypeWithin(schema);
  // Programs written before indexes took booleans and arrays rely on this default.
  const defaultType = wireType === "AnyValue" && name !== "Match" ? "number | string" : wireType;
  const parameter = wireType ? `<Value = ${defaultType}>` : hasFileKind(schema) ? KIND_PARAMETER : "";
  const head = name + parameter;
  return `${docComment(schema.description)}export interface ${head} ${objectType(schema, wireType && "Value")}\n`;
}

export function typesModule(): string {
  // A method keeps the type of its first form, which is the released one.
  const requests = clientMethods
    .filter(([, , stubName]) => !stubName)
    .map(
      ([name, { doc, params, result }]) =>
        `${docComment(doc)}"${name}": {\nparams: ${typeOf(params)};\nresult: ${typeOf(result)};\n};`,
    );
  const notices = allNotifications.map(([name, { doc, params }]) => `${docComment(doc)}"${name}": ${typeOf(params)};`);
  return [
    "export type Scalar = number | string | boolean;\n",
    `${docComment("A compound index's value, with `null` for a missing field.")}export type Compound = readonly (Scalar | null)[];\n`,
    "export type AnyValue = Scalar | Compound;\n",
    `export type FileKind = ${choices(fileKind.anyOf.map((choice: TSchema) => choice.const))};\n`,
    ...namedTypes().map(declaration),
    `export interface Methods {\n${requests.join("\n")}\n}\n`,
    `export interface Notifications {\n${notices.join("\n")}\n}\n`,
    "export type MethodName = keyof Methods;",
    'export type Params<Name extends MethodName> = Methods[Name]["params"];',
    'export type Result<Name extends MethodName> = Methods[Name]["result"];',
  ].join("\n");
}
