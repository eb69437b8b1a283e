/** The Python client's result classes and exceptions. */
import type { TSchema } from "@sinclair/typebox";
import { errors } from "../errors.ts";
import { methods, notifications } from "../methods.ts";
import { match, orderItem } from "../schemas.ts";
import { annotation, choicesOf, fromWire, NAMED_CHOICES, needsCodec, ROWS } from "./python-schemas.ts";
import { bracketed, docstring, indented, joinBlocks, pythonModule, snakeCase } from "./python-syntax.ts";
import { childrenOf, fieldsOf } from "./schema-model.ts";

/** Results that callers unpack. The rest are data classes, which can gain a field without breaking anyone. */
const TUPLES = [...ROWS, "IndexColumns", "TextSource", "VectorSource", "CursorPosition", "FoundValue"];
/** These must stay pairs, whatever else they hold. */
const BY_HAND = { ".._rows": ["CompoundGroup", "Group", "RecordEntry"], ".._sources": ["IndexSource"] };
/** An included record is a `RecordEntry` too, and a definition becomes a `DefinedFile`. */
const UNUSED = ["IncludedEntry", "Definition"];
const ALIASES = {
  IndexValue: "int | float | str | bytes | Sequence[int | float | str | None]",
  Where: "Mapping[str, Any]",
  OrderBy: "str | OrderItem | Sequence[str | OrderItem]",
};
/** A tuple is always true, which would make `while cursor.next():` endless. */
const TRUTH: Record<string, string> = { CursorPosition: "self.lr != 0", FoundValue: "self.found" };

/** Every titled result, after those that it contains. */
function resultSchemas(): Map<string, TSchema> {
  const found = new Map<string, TSchema>();
  const visit = (schema: TSchema): void => {
    childrenOf(schema).forEach(visit);
    if (schema.title && !UNUSED.includes(schema.title)) found.set(schema.title, schema);
  };
  for (const { result } of Object.values(methods)) visit(result);
  visit(notifications["$/progress"].params);
  return found;
}

export const TYPE_NAMES = [
  "Match",
  "OrderItem",
  "CompoundGroup",
  "Vector",
  ...Object.keys({ ...ALIASES, ...NAMED_CHOICES }),
  ...resultSchemas().keys(),
];

function resultClass(title: string, schema: TSchema): string[] {
  const fields: string[] = [];
  const values: string[] = [];
  // Optional fields have defaults, so that a program which builds a result keeps working when one is added.
  const requiredFirst = fieldsOf(schema).sort((left, right) => Number(right.isRequired) - Number(left.isRequired));
  for (const { name, schema: property, isRequired } of requiredFirst) {
    if (name === "included") {
      fields.push("included: dict[str, list[RecordEntry]] = field(default_factory=dict)");
      values.push("decode_included(wire)");
      continue;
    }
    fields.push(`${snakeCase(name)}: ${annotation(property, "result")}${isRequired ? "" : " | None = None"}`);
    if (property.description && !needsCodec(property)) fields.push(...docstring(1, [property.description]));
    const wire = `wire["${name}"]`;
    const value = fromWire(property, wire, "codec");
    values.push(
      isRequired ? value : value === wire ? `wire.get("${name}")` : `${value} if "${name}" in wire else None`,
    );
  }
  if (schema.additionalProperties) {
    const known = Object.keys(schema.properties).map((name) => `"${name}"`);
    fields.push("settings: dict[str, Any]");
    values.push(`other_fields(wire, {${known.join(", ")}})`);
  }
  const members = [
    fields,
    [
      "@classmethod",
      `def from_wire(cls, wire: Any${needsCodec(schema) ? ", codec: Codec" : ""}) -> "${title}":`,
      ...indented(bracketed(2, "return cls(", values, ")")),
    ],
  ];
  if (TRUTH[title]) members.push(["def __bool__(self) -> bool:", ...indented([`return ${TRUTH[title]}`])]);
  const head = TUPLES.includes(title)
    ? [`class ${title}(NamedTuple):`]
    : ["@dataclass(frozen=True)", `class ${title}:`];
  return [...head, ...indented(joinBlocks(members, 1))];
}

/** Not a class, because `in` is a keyword. `in_` is for those who write `Match(in_=...)`. */
function matchType(): string[] {
  const conditions = fieldsOf(match).flatMap(({ name, schema }) => {
    if (name === "in") return ["in", "in_"].map((spelling) => `"${spelling}": Iterable[IndexValue]`);
    return `"${snakeCase(name)}": ${schema.anyOf ? "IndexValue" : annotation(schema, "parameter")}`;
  });
  const members = ['"Match",', ...bracketed(1, "{", conditions, "},"), "total=False,"];
  return ["Match = TypedDict(", ...indented(members), ")", '"""Conditions that must all hold."""'];
}

/** Two classes, because Python 3.10 has no `NotRequired`. */
function orderItemClasses(): string[][] {
  const members = (isRequired: boolean): string[] =>
    fieldsOf(orderItem)
      .filter((field) => field.isRequired === isRequired)
      .map(({ name, schema }) => `${snakeCase(name)}: ${annotation(schema, "parameter")}`);
  return [
    ["class _OrderOptions(TypedDict, total=False):", ...indented(members(false))],
    ["class OrderItem(_OrderOptions):", ...indented(members(true))],
  ];
}

const reexported = (name: string): string => `${name} as ${name}`;

export function typesModule(): string {
  const aliases = Object.entries(ALIASES).map(([name, type]) => `${name} = ${type}`);
  const choices = Object.entries(NAMED_CHOICES).flatMap(([name, schema]) =>
    bracketed(0, `${name} = Literal[`, choicesOf(schema), "]"),
  );
  return pythonModule(
    "The types of parameters and results.",
    [
      {
        "collections.abc": ["Iterable", "Mapping", "Sequence"],
        dataclasses: ["dataclass", "field"],
        typing: ["Any", "Literal", "NamedTuple", "TypedDict"],
      },
      {
        ".._binary": ["Vector as Vector"],
        ".._codecs": ["Codec"],
        ".._names": ["other_fields"],
        ".._rows": [...BY_HAND[".._rows"].map(reexported), "decode_included"],
        ".._sources": BY_HAND[".._sources"].map(reexported),
      },
    ],
    [
      ...orderItemClasses(),
      [...aliases, ...choices, ...matchType()],
      ...[...resultSchemas()]
        .filter(([title]) => !Object.values(BY_HAND).flat().includes(title))
        .map(([title, schema]) => resultClass(title, schema)),
    ],
  );
}

export function errorsModule(): string {
  const classes = Object.entries(errors).map(([name, { code, doc }]) => [
    `class ${name}(ProtocolError):`,
    ...indented([...docstring(1, [doc]), "", `code = ${code}`]),
  ]);
  const entries = Object.keys(errors).map((name) => `"${name}": ${name}`);
  return pythonModule(
    "An exception for each error that the protocol names.",
    [{ ".._failures": ["ProtocolError"] }],
    [...classes, bracketed(0, "BY_NAME: dict[str, type[ProtocolError]] = {", entries, "}")],
  );
}

/** What `sectord/__init__.py` takes with a star, so that a new type or error needs no edit there. */
export function exportsModule(): string {
  const errorNames = Object.keys(errors);
  const names = [...errorNames, ...TYPE_NAMES].sort().map((name) => `"${name}"`);
  return pythonModule(
    "The generated names that the package exports.",
    [{ ".errors": errorNames, ".types": TYPE_NAMES }],
    [bracketed(0, "__all__ = [", names, "]")],
  );
}
