/** How a schema is spelled in Python: its annotation, and the expressions that take it to and from the wire. */
import type { TSchema } from "@sinclair/typebox";
import { methods } from "../methods.ts";
import { indexValue } from "../schemas.ts";
import { childrenOf, type Field, fieldsOf, isSameSchema } from "./schema-model.ts";

const SCALARS: Record<string, string> = {
  string: "str",
  integer: "int",
  number: "float",
  boolean: "bool",
  null: "None",
};

/** Named tuples that come by the page. Only their last field may depend on the file's type. */
export const ROWS = ["IndexEntry", "KeyEntry", "RecordEntry", "Group"];

/** Sets of strings that are too long to spell out in a signature. */
export const NAMED_CHOICES: Record<string, TSchema> = {
  Condition: methods["index/getValues"].params.properties.cond,
  ValueType: methods["index/create"].params.properties.valueType,
};

/** The objects that callers pass in another form than results have: its annotation, and what encodes it. */
const PARAMETER_FORMS: Record<string, [annotation: string, encode: (name: string, codec: string) => string]> = {
  Match: ["Match", (name, codec) => `encode_match(${name}, ${codec})`],
  Where: ["Where", (name) => `encode_where(${name})`],
  IndexSource: ["tuple[str, str | Sequence[str]]", (name) => `encode_source(${name})`],
  TextSource: ["tuple[str, str | Sequence[str]]", (name) => `encode_text_source(${name})`],
  RecordEntry: ["tuple[int, Any]", (name) => `encode_after(${name}, order_by)`],
};

export function choicesOf({ anyOf }: TSchema): string[] {
  return anyOf.map((choice: TSchema) => JSON.stringify(choice.const));
}

const literalOf = (schema: TSchema): string => `Literal[${choicesOf(schema).join(", ")}]`;

// Making a schema optional copies it, so these two are known by their descriptions.
const isIndexValue = (schema: TSchema): boolean => schema.description === indexValue.description;
const isRecord = (schema: TSchema): boolean => schema.description === methods["vfile/fetch"].result.description;

const isOrder = (schema: TSchema): boolean => isSameSchema(schema, methods["vfile/query"].params.properties.orderBy);

/** Whether the form on the wire depends on the file's value type or encoding. */
function isCoded(schema: TSchema): boolean {
  return isIndexValue(schema) || isRecord(schema) || (schema.anyOf?.some(isCoded) ?? false);
}

export function needsCodec(schema: TSchema): boolean {
  return isCoded(schema) || childrenOf(schema).some(needsCodec);
}

/** Parameters take the widest type that will do, and results have the exact one. */
export function annotation(schema: TSchema, use: "parameter" | "result"): string {
  const of = (child: TSchema): string => annotation(child, use);
  if (isCoded(schema)) return use === "parameter" && isIndexValue(schema) ? "IndexValue" : "Any";
  if (schema.title) return (use === "parameter" && PARAMETER_FORMS[schema.title]?.[0]) || schema.title;
  if (isOrder(schema)) return "OrderBy";
  if (schema.anyOf) {
    const choices: TSchema[] = schema.anyOf;
    if (!choices.every((choice) => "const" in choice)) return choices.map(of).join(" | ");
    const literal = literalOf(schema);
    return Object.keys(NAMED_CHOICES).find((name) => literalOf(NAMED_CHOICES[name]) === literal) ?? literal;
  }
  if (Array.isArray(schema.items)) return `tuple[${schema.items.map(of).join(", ")}]`;
  if (schema.items) return `${use === "parameter" ? "Iterable" : "list"}[${of(schema.items)}]`;
  if (schema.type === "object") return "dict[str, Any]";
  return SCALARS[schema.type] ?? "Any";
}

export function toWire({ schema, isRequired }: Field, name: string, codec: string): string {
  if (isCoded(schema)) return `${codec}.encode(${name}, "${name}")`;
  if (schema.title && schema.title in PARAMETER_FORMS) return PARAMETER_FORMS[schema.title][1](name, codec);
  if (isOrder(schema)) return `encode_order(${name})`;
  if (!schema.items) return name;
  const list = `${isRequired ? "as_list" : "as_optional_list"}(${name}, "${name}")`;
  if (!needsCodec(schema)) return list;
  return `${codec}.${isCoded(schema.items) ? "encode_all" : "encode_pairs"}(${list}, "${name}")`;
}

/** Gives `wire` back when parsing the JSON is all it takes. */
export function fromWire(schema: TSchema, wire: string, codec: string): string {
  if (isCoded(schema)) return `${codec}.decode(${wire})`;
  if (schema.title) return `${schema.title}.from_wire(${wire}${needsCodec(schema) ? `, ${codec}` : ""})`;
  if (!schema.items) return wire;
  if (Array.isArray(schema.items)) return `tuple(${wire})`;
  if (isCoded(schema.items)) return `${codec}.decode_all(${wire})`;
  if (ROWS.includes(schema.items.title)) {
    const names = fieldsOf(schema.items).map(({ name }) => `"${name}"`);
    return `${codec}.decode_rows(${schema.items.title}, ${wire}, ${names.join(", ")})`;
  }
  const item = fromWire(schema.items, "item", codec);
  return item === "item" ? wire : `[${item} for item in ${wire}]`;
}
