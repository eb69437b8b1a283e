// The methods of the Node client's objects: `key/find` becomes `KeyFile.find`.

import type { TSchema } from "@sinclair/typebox";
import type { Method } from "../method.ts";
import { allMethods, type Field, fieldsOf, hasField, namedTypes } from "./schema-model.ts";
import { docComment, inputTypeOf, isRecord, member, typeOf } from "./typescript-types.ts";

const SUBJECT_TYPES = { file: "string", cursor: "number" };

interface StubClass {
  /** The methods' common start. */
  prefix: string;
  head: string;
  /** The parameter that the object supplies itself. */
  subject?: keyof typeof SUBJECT_TYPES;
  /** The type of the file's keys, records or values. */
  valueType: string;
}

const STUB_CLASSES: StubClass[] = [
  { prefix: "key/", head: "KeyFileStubs", subject: "file", valueType: "string" },
  { prefix: "vfile/", head: "RecordFileStubs<Value>", subject: "file", valueType: "Value" },
  { prefix: "index/", head: "IndexStubs<Value>", subject: "file", valueType: "Value" },
  { prefix: "text/", head: "TextIndexStubs<Value>", subject: "file", valueType: "Value" },
  { prefix: "cursor/", head: "CursorStubs<Value>", subject: "cursor", valueType: "Value" },
  { prefix: "store/", head: "StoreStubs", valueType: "unknown" },
];

/** These make or end objects, which the client does itself. */
const NOT_STUBBED = /\/(create|open|close|batch|watch|unwatch)$/;
/** The client fills these in from the scope and from `onProgress`. */
const SUPPLIED = ["snapshot", "workDoneToken"];
/** Optional on the wire, but arguments in the classic calls. */
const ALWAYS_POSITIONAL = ["value", "n", "by"];

function resultType(result: TSchema, valueType: string): string {
  // A record that is asked for by id may be missing.
  if (isRecord(result) || (result.items && isRecord(result.items))) return typeOf(result, `${valueType} | null`);
  return typeOf(result, valueType);
}

function argumentOf({ name, schema, isRequired }: Field, valueType: string): string {
  return `${name}${isRequired ? "" : "?"}: ${inputTypeOf(schema, valueType)}`;
}

function optionOf(field: Field, valueType: string): string {
  if (field.name === "select") return member(field, "Fields");
  // An earlier page may have held only a part of each record.
  return member(field, inputTypeOf(field.schema, field.name === "after" ? "unknown" : valueType));
}

function stub(name: string, { doc, params, result }: Method, { prefix, subject, valueType }: StubClass): string {
  const fields = fieldsOf(params).filter((field) => field.name !== subject && !SUPPLIED.includes(field.name));
  const positional = fields.filter((field) => field.isRequired || ALWAYS_POSITIONAL.includes(field.name));
  const named = fields.filter((field) => !positional.includes(field));
  const common = "workDoneToken" in params.properties ? "LongCallOptions" : "CallOptions";
  const members = named.map((field) => optionOf(field, valueType));
  const options = named.length === 0 ? common : `${common} & {\n${members.join("\n")}\n}`;
  const signature = [...positional.map((field) => argumentOf(field, valueType)), `options?: ${options}`].join(", ");
  const sent = [...(subject ? [`${subject}: this.${subject}`] : []), ...positional.map((field) => field.name)];
  const selects = "select" in params.properties;
  const head = `${name.slice(prefix.length)}${selects ? "<const Fields extends Selection = undefined>" : ""}`;
  const answer = resultType(result, selects ? `Selected<${valueType}, Fields>` : valueType);
  return `${docComment(doc)}${head}(${signature}): Promise<${answer}> {
    return this.${hasField(result, "ranges") ? "sendSearch" : "send"}("${name}", { ${sent.join(", ")} }, options);
  }\n`;
}

function stubClass(description: StubClass): string {
  const { prefix, head, subject } = description;
  const members = allMethods.filter(([name]) => name.startsWith(prefix) && !NOT_STUBBED.test(name));
  const subjectMember = subject && `abstract readonly ${subject}: ${SUBJECT_TYPES[subject]};`;
  return `export abstract class ${head} extends Caller {
    ${subjectMember ?? ""}\n
    ${members.map(([name, method]) => stub(name, method, description)).join("\n")}
  }\n`;
}

export function stubsModule(): string {
  const classes = STUB_CLASSES.map(stubClass).join("\n");
  const usedTypes = namedTypes()
    .map(([name]) => name)
    .filter((name) => new RegExp(`[ <(]${name}[<>),; ]`).test(classes));
  return `import type { CallOptions, LongCallOptions } from "../call.ts";
    import { Caller } from "../caller.ts";
    import type { Selected, Selection } from "../selection.ts";
    import type { ${usedTypes.join(", ")} } from "./protocol.ts";

    ${classes}`;
}

export function tablesModule(): string {
  const snapshotReaders = allMethods.filter(([, { params }]) =>
    fieldsOf(params).some((field) => field.name === "snapshot" && !field.isRequired),
  );
  return `/** The methods that can read as of a snapshot. */
    export const SNAPSHOT_METHODS: ReadonlySet<string> = new Set(${JSON.stringify(snapshotReaders.map(([name]) => name))});`;
}
