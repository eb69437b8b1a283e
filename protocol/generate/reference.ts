import type { TSchema } from "@sinclair/typebox";
import { errors } from "../errors.ts";
import { limits, MEBIBYTE } from "../limits.ts";
import { file } from "../schemas.ts";
import {
  allMethods,
  allNotifications,
  type Field,
  fieldsOf,
  namedTypes,
  otherMembersOf,
  titleOf,
} from "./schema-model.ts";

const SECTION_TITLES: Record<string, string> = {
  key: "Key files",
  vfile: "Record files",
  index: "Indexes",
  cursor: "Cursors",
  text: "Text indexes",
  vector: "Vector indexes",
  store: "The store",
  transaction: "Transactions and snapshots",
  snapshot: "Transactions and snapshots",
  "": "Lifecycle",
};

const INTRODUCTION = `# Protocol reference

Every method of \`sectord serve\`. [openrpc.json](../protocol/openrpc.json) holds the same as JSON Schema, and
\`rpc.discover\` answers it.

Parameters go by name, and \`?\` marks an optional one. An \`id\` is an integer from 1 to 2^53-1, and a \`count\` one from 0.`;

function integerType({ minimum, maximum }: TSchema): string {
  if (maximum === undefined) return "integer";
  if (maximum !== Number.MAX_SAFE_INTEGER) return `${minimum} to ${maximum}`;
  return minimum === 0 ? "count" : "id";
}

function typeOf(schema: TSchema): string {
  const title = titleOf(schema);
  if (title) return `[${title}](#types)`;
  if ("const" in schema) return `\`${JSON.stringify(schema.const)}\``;
  if (schema.anyOf) return schema.anyOf.map(typeOf).join(schema.anyOf.length > 2 ? ", " : " or ");
  if (Array.isArray(schema.items)) return `\\[${schema.items.map(typeOf).join(", ")}\\]`;
  if (schema.items) return schema.items.anyOf ? `list of (${typeOf(schema.items)})` : `list of ${typeOf(schema.items)}`;
  if (fieldsOf(schema).length > 0) return `{${fieldsOf(schema).map(typedName).join(", ")}}`;
  const others = otherMembersOf(schema);
  if (others) return `names mapped to ${others.anyOf ? `(${typeOf(others)})` : typeOf(others)}`;
  return schema.type === "integer" ? integerType(schema) : (schema.type ?? "any");
}

function typedName({ name, schema, isRequired }: Field): string {
  const fallback = "default" in schema ? ` (default ${schema.default})` : "";
  return `\`${name}${isRequired ? "" : "?"}\` ${typeOf(schema)}${fallback}`;
}

function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function paramsCell(params: TSchema): string {
  const isCommon = ({ name, isRequired }: Field): boolean => name === "file" || (name === "snapshot" && !isRequired);
  const bareName = ({ name, isRequired }: Field): string => `\`${name}${isRequired ? "" : "?"}\``;
  return fieldsOf(params)
    .map((field) => (isCommon(field) ? bareName(field) : typedName(field)))
    .join("<br>");
}

function sectionOf(methodName: string): string {
  const prefix = methodName.slice(0, Math.max(0, methodName.indexOf("/")));
  return SECTION_TITLES[prefix] ?? prefix;
}

/** Each described parameter once, however many of the methods take it. One with several meanings names its methods. */
function parameterNotes(methods: typeof allMethods): string {
  const described = methods
    .flatMap(([method, { params }]) =>
      fieldsOf(params).map(({ name, schema }) => ({ method, name, text: schema.description })),
    )
    .filter(({ text }) => text && text !== file.description);
  const notes = described.map(({ name, text }) => {
    const namesakes = described.filter((other) => other.name === name);
    const owners = namesakes.filter((other) => other.text === text).map(({ method }) => `\`${method}\``);
    return `- \`${name}\`${owners.length < namesakes.length ? ` in ${owners.join(", ")}` : ""}: ${text}`;
  });
  return [...new Set(notes)].join("\n");
}

function methodSection(title: string): string[] {
  const members = allMethods.filter(([name]) => sectionOf(name) === title);
  const rows = members.map(([name, { params, result, doc, classic }]) => [
    `\`${name}\``,
    paramsCell(params),
    typeOf(result),
    classic ? `${doc} *Classic: ${classic}.*` : doc,
  ]);
  const notes = parameterNotes(members);
  return [`## ${title}`, table(["Method", "Parameters", "Result", "What it does"], rows), notes];
}

function typeRow([name, schema]: [string, TSchema]): string[] {
  const fields = fieldsOf(schema).map((field) =>
    [typedName(field), field.schema.description].filter(Boolean).join(": "),
  );
  if (typeof schema.additionalProperties === "object")
    fields.push(`any other name: ${typeOf(schema.additionalProperties)}`);
  return [name, [...fields, schema.description].filter(Boolean).join("<br>")];
}

export function referencePage(): string {
  const sections = [...new Set(allMethods.map(([name]) => sectionOf(name)))];
  const notices = allNotifications.map(([name, { sender, params, doc }]) => [
    `\`${name}\``,
    sender,
    paramsCell(params),
    doc,
  ]);
  const blocks = [
    INTRODUCTION,
    `\`file\` is a file's name in the store, and \`snapshot\` a handle from \`snapshot/open\`.`,
    ...sections.flatMap(methodSection),
    "## Notifications",
    table(["Notification", "Sent by", "Parameters", "What it does"], notices),
    "## Errors",
    "`error.data.name` holds the name.",
    table(
      ["Code", "Name", "When"],
      Object.entries(errors).map(([name, { code, doc }]) => [String(code), name, doc]),
    ),
    "## Limits",
    table(
      ["Limit", "At most"],
      Object.entries(limits).map(([name, most]) => [
        `\`${name}\``,
        most % MEBIBYTE === 0 ? `${most / MEBIBYTE} MiB` : most.toLocaleString("en-US"),
      ]),
    ),
    "## Types",
    table(["Type", "Fields"], namedTypes().map(typeRow)),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
