// The methods of the Node client's objects: `key/find` becomes `KeyFile.find`.

import type { TSchema } from "@sinclair/typebox";
import type { Method } from "../method.ts";
import {
  allMethods,
  type ClientMethod,
  clientMethods,
  type Field,
  fieldsOf,
  hasField,
  isCreation,
  namedTypes,
} from "./schema-model.ts";
import { docComment, hasFileKind, inputTypeOf, isRecord, KIND_PARAMETER, member, typeOf } from "./typescript-types.ts";

const SUBJECT_TYPES = { file: "string", cursor: "number" };

interface StubClass {
  /** The methods' common start. */
  prefix: string;
  name: string;
  /** The parameter that the object supplies itself. */
  subject?: keyof typeof SUBJECT_TYPES;
  /** The type of the file's keys, records or values. */
  valueType: string;
  /** Whether its calls name the fields of records. They are then checked against the type parameter `Shape`. */
  readsRecords?: true;
}

const STUB_CLASSES: StubClass[] = [
  { prefix: "key/", name: "KeyFile", subject: "file", valueType: "string" },
  { prefix: "vfile/", name: "RecordFile", subject: "file", valueType: "Value", readsRecords: true },
  { prefix: "index/", name: "Index", subject: "file", valueType: "Value" },
  { prefix: "text/", name: "TextIndex", subject: "file", valueType: "Value", readsRecords: true },
  { prefix: "vector/", name: "VectorIndex", subject: "file", valueType: "Value", readsRecords: true },
  { prefix: "cursor/", name: "Cursor", subject: "cursor", valueType: "Value" },
  { prefix: "store/", name: "Store", valueType: "unknown" },
];

/** These make or end objects, or are another form of a call. The client makes them itself. */
const NOT_STUBBED = /\/(open|close|batch|watch|unwatch|queryPacked)$/;
/** The client fills these in from the scope and from `onProgress`. */
const SUPPLIED = ["snapshot", "workDoneToken"];
/** Optional on the wire, but arguments in the released calls. */
const ALWAYS_POSITIONAL = ["value", "n", "by"];

type Typing = [type: string, ...typeParameters: string[]];

/** The parameters that name fields, or that decide the type of the result. A method's name in front narrows a row. */
const RECORD_PARAMETERS: Record<string, Typing> = {
  where: ["FilterOf<Shape>"],
  orderBy: ["OrderOf<Shape>"],
  select: ["Fields", "Fields"],
  include: ["IncludesOf<Shape, Others, Selections>", "Others", "Selections"],
  // An earlier page may have held only a part of each record.
  after: ["RecordEntry"],
  "vfile/grep after": ["GrepPlace<unknown>"],
  field: ["Field<Shape>"],
  "vfile/grep field": ["Searched", "Searched"],
  fields: ["readonly StoredField<Shape>[]"],
  by: ["By", "By"],
  totals: ["Totals", "Totals"],
  "vfile/group orderBy": ['"value" | "count" | (keyof Totals & string)', "Totals"],
  "vfile/put records": ["readonly Written<Value, Merges>[]", "Merges"],
  "vfile/put key": ["KeyOf<Shape>"],
  "vfile/replaceWhere records": ["readonly Written<Value, Merges>[]", "Merges"],
  "vfile/replaceWhere key": ["KeyOf<Shape>"],
  merge: ["Merges", "Merges"],
  set: ["ChangesOf<Shape>"],
  unset: ["readonly StoredField<Shape>[]"],
  add: ["AdditionsOf<Shape>"],
  vector: ["Vector"],
  similar: ["SimilarTo & { file: string }"],
  per: ["{ field: Field<Shape>; limit: number }"],
  boost: ["readonly { where: FilterOf<Shape>; by: number }[]"],
};

const TYPE_PARAMETERS: Record<string, string> = {
  Searched: "const Searched extends Field<Shape> = Field<Shape>",
  Fields: "const Fields extends Selection<Shape> = undefined",
  Others: "Others = unknown",
  Selections: "const Selections = unknown",
  By: "const By extends GroupingOf<Shape> = undefined",
  Totals: "const Totals extends TotalsOf<Shape> = Record<never, never>",
  Merges: "Merges extends boolean = false",
};

const TYPE_IMPORTS = {
  "../fields.ts": ["Field", "StoredField"],
  "../query-types.ts": [
    "AdditionsOf",
    "ChangesOf",
    "FilterOf",
    "GroupingOf",
    "GroupOf",
    "Included",
    "IncludesOf",
    "KeyOf",
    "OrderOf",
    "SimilarTo",
    "TotalsOf",
    "Vector",
    "Written",
  ],
  "../selection.ts": ["Grepped", "Projected", "Selection"],
};

function resultType(result: TSchema, valueType: string): string {
  // A record that is asked for by id may be missing.
  if (isRecord(result) || (result.items && isRecord(result.items))) return typeOf(result, `${valueType} | null`);
  return typeOf(result, valueType);
}

/** The type of a parameter, and the type parameters that it needs. */
function typingOf({ name, schema }: Field, method: string, { valueType, readsRecords }: StubClass): Typing {
  const known = readsRecords && (RECORD_PARAMETERS[`${method} ${name}`] ?? RECORD_PARAMETERS[name]);
  return known || [inputTypeOf(schema, valueType)];
}

function answerOf(name: string, { params: { properties }, result }: Method, { valueType }: StubClass): string {
  if (name === "vfile/group") return "GroupOf<Shape, By, Totals>[]";
  if (hasFileKind(result)) return result.items ? `${result.items.title}<Kind>[]` : `${result.title}<Kind>`;
  const selected =
    name === "vfile/grep" ? "Grepped<Value, Shape, Searched, Fields>" : `Projected<${valueType}, Shape, Fields>`;
  const recordType = "select" in properties ? selected : valueType;
  if (!("include" in properties && result.items)) return resultType(result, recordType);
  return `(${typeOf(result.items, recordType)} & Included<Others, Selections>)[]`;
}

const capitalized = (word: string): string => word[0].toUpperCase() + word.slice(1);
const angled = (items: string[]): string => (items.length === 0 ? "" : `<${items.join(", ")}>`);

/** A method, and the declaration of its options if those have a name. */
function stub([name, method, stubName]: ClientMethod, owner: StubClass): [method: string, options: string] {
  const { doc, params, result } = method;
  const { prefix, subject } = owner;
  const shortName = stubName ?? name.slice(prefix.length);
  const typeOfField = (field: Field): string => typingOf(field, name, owner)[0];
  const typeParametersOf = (some: Field[]): string[] =>
    Object.keys(TYPE_PARAMETERS).filter((each) => some.some((field) => typingOf(field, name, owner).includes(each, 1)));

  const fields = fieldsOf(params).filter((field) => field.name !== subject && !SUPPLIED.includes(field.name));
  const positional = fields.filter((field) => field.isRequired || ALWAYS_POSITIONAL.includes(field.name));
  const named = fields.filter((field) => !positional.includes(field));

  const common = "workDoneToken" in params.properties ? "LongCallOptions" : "CallOptions";
  const members = named.map((field) => member(field, typeOfField(field)));
  let options = named.length === 0 ? common : `${common} & {\n${members.join("\n")}\n}`;
  let declaration = "";
  if (owner.readsRecords && named.length > 0) {
    const typeParameters = [...(options.includes("Shape") ? ["Shape"] : []), ...typeParametersOf(named)];
    const alias = `${owner.name}${capitalized(shortName)}Options${angled(typeParameters)}`;
    declaration = `export type ${alias} = ${options};\n`;
    options = alias;
  }

  const typeParameters = typeParametersOf(fields).map((each) => TYPE_PARAMETERS[each]);
  const head = shortName + (hasFileKind(result) ? KIND_PARAMETER : angled(typeParameters));
  const signature = positional.map((field) => `${field.name}${field.isRequired ? "" : "?"}: ${typeOfField(field)}`);
  const sent = [...(subject ? [`${subject}: this.${subject}`] : []), ...positional.map((field) => field.name)];
  const parameters = `(${[...signature, `options?: ${options}`].join(", ")})`;
  const declared = `${head}${parameters}: Promise<${answerOf(name, method, owner)}>`;
  // `ReturnType` goes by the last overload, and would fill in a type parameter with every kind.
  const plain = `${shortName}${parameters}: Promise<${resultType(result, owner.valueType)}>`;
  const code = `${hasFileKind(result) ? `${declared};\n${plain};\n` : ""}${declared} {
    return this.${hasField(result, "ranges") ? "sendSearch" : "send"}("${name}", { ${sent.join(", ")} }, options);
  }\n`;
  return [docComment(doc) + code, declaration];
}

function stubClass(owner: StubClass): string {
  const { prefix, name, subject, valueType, readsRecords } = owner;
  const stubs = clientMethods
    .filter(([method]) => method.startsWith(prefix) && !isCreation(method) && !NOT_STUBBED.test(method))
    .map((method) => stub(method, owner));
  const typeParameters = [...(valueType === "Value" ? ["Value"] : []), ...(readsRecords ? ["Shape = unknown"] : [])];
  const subjectMember = subject && `abstract readonly ${subject}: ${SUBJECT_TYPES[subject]};`;
  return `${stubs.map(([, options]) => options).join("\n")}
  export abstract class ${name}Stubs${angled(typeParameters)} extends Caller {
    ${subjectMember ?? ""}\n
    ${stubs.map(([method]) => method).join("\n")}
  }\n`;
}

export function stubsModule(): string {
  const classes = STUB_CLASSES.map(stubClass).join("\n");
  const words = new Set(classes.replace(/\/\*\*.*?\*\//g, "").match(/\w+/g));
  const offered = { ...TYPE_IMPORTS, "./protocol.ts": ["FileKind", ...namedTypes().map(([name]) => name)].sort() };
  const imports = Object.entries(offered).map(
    ([module, names]) => `import type { ${names.filter((name) => words.has(name)).join(", ")} } from "${module}";`,
  );
  return `import type { CallOptions, LongCallOptions } from "../call.ts";
    import { Caller } from "../caller.ts";
    ${imports.join("\n")}

    ${classes}`;
}

export function tablesModule(): string {
  const snapshotReaders = allMethods.filter(([, { params }]) =>
    fieldsOf(params).some((field) => field.name === "snapshot" && !field.isRequired),
  );
  return `/** The methods that can read as of a snapshot. */
    export const SNAPSHOT_METHODS: ReadonlySet<string> = new Set(${JSON.stringify(snapshotReaders.map(([name]) => name))});`;
}
