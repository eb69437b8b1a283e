/** How a schema is spelled in Python: its annotation, and the expressions that take it to and from the wire. */
import type { TSchema } from "@sinclair/typebox";
import { methods } from "../methods.ts";
import { indexValue } from "../schemas.ts";
import {
  childrenOf,
  type Field,
  fieldsOf,
  fileKind,
  isSameSchema,
  otherMembersOf,
  RELEASED_FILE_KINDS,
} from "./schema-model.ts";

const SCALARS: Record<string, string> = {
  string: "str",
  integer: "int",
  number: "float",
  boolean: "bool",
  null: "None",
};

/** Named tuples that come by the page. Only their last field may depend on the file's type. */
export const ROWS = ["IndexEntry", "KeyEntry"];

/** Pages of results that `_rows.py` decodes. */
const ROW_DECODERS: Record<string, (wire: string, codec: string) => string> = {
  RecordEntry: (wire, codec) => `decode_entries(${wire}, ${codec})`,
  Group: (wire) => `decode_groups(${wire}, by)`,
};

/** Sets of strings that are too long to spell out in a signature. */
export const NAMED_CHOICES: Record<string, TSchema> = {
  Condition: methods["index/getValues"].params.properties.cond,
  FileKind: fileKind,
  ValueType: methods["index/create"].params.properties.valueType,
};

/** The objects that callers pass in another form than results have: its annotation, and what encodes it. */
const PARAMETER_FORMS: Record<string, [annotation: string, encode: (name: string, codec: string) => string]> = {
  Match: ["Match", (name, codec) => `encode_match(${name}, ${codec})`],
  Where: ["Where", (name) => `encode_where(${name})`],
  IndexSource: ["tuple[str, str | Sequence[str]]", (name) => `encode_source(${name})`],
  TextSource: ["tuple[str, str | Sequence[str]]", (name) => `encode_text_source(${name})`],
  VectorSource: ["tuple[str, str]", (name) => `encode_source(${name})`],
  RecordEntry: ["tuple[int, Any]", (name) => `encode_after(${name}, order_by)`],
  GrepPlace: ["GrepLine", (name) => `encode_after_line(${name}, order_by)`],
};

/** The same, for those that have no title. */
function untitledForm({ name, schema }: Field): [annotation: string, encoder: string] | undefined {
  if (name === "limit") return ["float", "encode_limit"];
  if (name === "orderBy" && schema.anyOf) return ["OrderBy", "encode_order"];
  return name === "vector" && schema.anyOf ? ["Vector", "encode_vector"] : undefined;
}

export function parameterAnnotation(field: Field): string {
  return untitledForm(field)?.[0] ?? annotation(field.schema, "parameter");
}

/** Whether there is an object inside whose names the protocol spells in camelCase. */
const hasSettings = (schema: TSchema): boolean => fieldsOf(schema).length > 0 || childrenOf(schema).some(hasSettings);

export function choicesOf({ anyOf }: TSchema): string[] {
  return anyOf.map((choice: TSchema) => JSON.stringify(choice.const));
}

const literalOf = (schema: TSchema): string => `Literal[${choicesOf(schema).join(", ")}]`;

// Making a schema optional copies it, so these two are known by their descriptions.
const isIndexValue = (schema: TSchema): boolean => schema.description === indexValue.description;
const isRecord = (schema: TSchema): boolean => schema.description === methods["vfile/fetch"].result.description;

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
  if (schema.title)
    return use === "result" ? schema.title : (PARAMETER_FORMS[schema.title]?.[0] ?? "Mapping[str, Any]");
  // With `Any`, a program may compare it with a later kind, and may also take the released ones for all there are.
  if (isSameSchema(schema, fileKind))
    return `Literal[${RELEASED_FILE_KINDS.map((kind) => `"${kind}"`).join(", ")}] | Any`;
  if (schema.anyOf) {
    const choices: TSchema[] = schema.anyOf;
    if (!choices.every((choice) => "const" in choice)) {
      // Such a parameter goes out as it is, so not every iterable will do.
      return choices.map(of).join(" | ").replace("Iterable[", "Sequence[");
    }
    const literal = literalOf(schema);
    return Object.keys(NAMED_CHOICES).find((name) => literalOf(NAMED_CHOICES[name]) === literal) ?? literal;
  }
  if (Array.isArray(schema.items)) return `tuple[${schema.items.map(of).join(", ")}]`;
  if (schema.items) return `${use === "parameter" ? "Iterable" : "list"}[${of(schema.items)}]`;
  if (schema.type === "object") return `${use === "parameter" ? "Mapping" : "dict"}[str, Any]`;
  return SCALARS[schema.type] ?? "Any";
}

export function toWire(field: Field, name: string, codec: string): string {
  const { schema, isRequired } = field;
  const encoder = untitledForm(field)?.[1];
  if (encoder) return `${encoder}(${name})`;
  if (isCoded(schema)) return `${codec}.encode(${name}, "${name}")`;
  if (schema.title && schema.title in PARAMETER_FORMS) return PARAMETER_FORMS[schema.title][1](name, codec);
  const list = `${isRequired ? "as_list" : "as_optional_list"}(${name}, "${name}")`;
  if (hasSettings(schema)) {
    return `${otherMembersOf(schema) ? "encode_named" : "encode_settings"}(${schema.items ? list : name}, "${name}")`;
  }
  if (!schema.items) return name;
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
  if (schema.items.title in ROW_DECODERS) return ROW_DECODERS[schema.items.title](wire, codec);
  if (ROWS.includes(schema.items.title)) {
    const names = fieldsOf(schema.items).map(({ name }) => `"${name}"`);
    return `${codec}.decode_rows(${schema.items.title}, ${wire}, ${names.join(", ")})`;
  }
  const item = fromWire(schema.items, "item", codec);
  return item === "item" ? wire : `[${item} for item in ${wire}]`;
}
