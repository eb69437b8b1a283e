/** The Python client's stubs: a method for each call, on the class of the thing that it acts on. */
import type { Method } from "../method.ts";
import { annotation, fromWire, parameterAnnotation, toWire } from "./python-schemas.ts";
import { bracketed, docstring, indented, joinBlocks, pythonModule, snakeCase } from "./python-syntax.ts";
import { TYPE_NAMES } from "./python-types.ts";
import { type ClientMethod, clientMethods, fieldsOf, isCreation } from "./schema-model.ts";

export type Flavor = "blocking" | "aio" | "batch";

const CLASS_OF_GROUP: Record<string, string> = {
  key: "KeyFile",
  vfile: "RecordFile",
  index: "Index",
  text: "TextIndex",
  vector: "VectorIndex",
  cursor: "Cursor",
};
/** These start or end something that the client keeps track of, so they are written by hand. */
const BY_HAND = /\/(attach|open|close|batch|watch|unwatch)$/;
/** Python parses JSON faster than it could unpack the list. */
const UNUSED = "vfile/queryPacked";
/** `list` would hide the built-in from the annotations of its class. */
const RENAMED: Record<string, string> = {
  "store/list": "list_files",
  "vfile/define": "define",
  "vfile/definition": "file",
};
/** A defined file makes these calls on its own indexes. */
const SEARCHES_OF_DEFINED_FILE: Record<string, string> = { "text/search": "search", "vector/search": "nearest" };
/** The classes whose records can have binary values inside, if the program asks. */
const TAKE_BINARY = ["RecordFile", "TextIndex", "VectorIndex"];
/** Optional parameters that read well without their name. */
const POSITIONAL = ["match", "where", "value", "n", "file", "valueType", "by"];
const PYTHON_WORDS: Record<string, string> = { true: "True", false: "False", null: "None" };
const CODEC = "self._codec";

const groupOf = (name: string): string => name.split("/")[0];
const entries = clientMethods.filter(([name]) => !BY_HAND.test(name) && name !== UNUSED);

export const takesSnapshot = ({ params }: Method): boolean => "snapshot" in params.properties;

function pythonName(name: string): string {
  if (name in RENAMED) return RENAMED[name];
  return isCreation(name) ? `create${snakeCase(CLASS_OF_GROUP[groupOf(name)])}` : snakeCase(name.split("/")[1]);
}

function classCreatedBy(name: string): string | undefined {
  if (name === "vfile/define" || name === "vfile/definition") return "DefinedFile";
  return isCreation(name) ? CLASS_OF_GROUP[groupOf(name)] : undefined;
}

function returnType(result: string, flavor: Flavor): string {
  return { blocking: result, aio: `Answer[${result}]`, batch: `Queued[${result}]` }[flavor];
}

/** Only a program that groups by a list, or by nothing, gets values of a wider type. */
function groupOverloads([self, _by, ...rest]: string[], flavor: Flavor): string[] {
  const variants = { "by: str": "list[Group]", "by: list[str] | tuple[str, ...] | None = None": "list[CompoundGroup]" };
  return Object.entries(variants).flatMap(([by, result]) => [
    "@overload",
    ...bracketed(1, "def group(", [self, by, ...rest], `) -> ${returnType(result, flavor)}: ...`),
  ]);
}

function inPythonSpelling(doc: string): string {
  return doc.replace(/`([a-z]\w*)`/g, (_quoted, word: string) => `\`${PYTHON_WORDS[word] ?? snakeCase(word)}\``);
}

/** `subject` is the parameter that the object itself supplies. `searchName` makes it a search of a defined file. */
function stub([name, method, stubName]: ClientMethod, flavor: Flavor, subject?: string, searchName?: string): string[] {
  const positional: string[] = [];
  const optional: string[] = [];
  const keywords: string[] = [];
  const sent: [field: string, expression: string][] = [];
  const docs = [inPythonSpelling(method.doc)];

  for (const described of fieldsOf(method.params)) {
    const { name: field, schema, isRequired } = described;
    if (field === subject || field === "snapshot" || field === "workDoneToken") continue;
    if (searchName && field === "similar") {
      keywords.push("similar: Vector | Mapping[str, Any] | None = None");
      sent.push([field, "self._indexes.encode_similar(similar)"]);
      continue;
    }
    const parameter = snakeCase(field);
    const isPath = field === "directory";
    const declared = `${parameter}: ${isPath ? "str | PathLike[str]" : parameterAnnotation(described)}`;
    if (isRequired) positional.push(declared);
    else (POSITIONAL.includes(field) ? optional : keywords).push(`${declared} | None = None`);
    sent.push([field, isPath ? `encode_path(${parameter}, "${parameter}")` : toWire(described, parameter, CODEC)]);
    if (schema.default) docs.push(`\`${parameter}\` is ${schema.default} unless given.`);
  }
  if (searchName) sent.push(["file", `self._indexes.name_of("${groupOf(name)}")`]);
  if (method.classic) docs.push(`Classic name: ${method.classic}.`);
  const params =
    sent.length > positional.length
      ? bracketed(
          2,
          "params = given(",
          sent.map(([field, value]) => `${field}=${value}`),
          ")",
        )
      : bracketed(
          2,
          "params = {",
          sent.map(([field, value]) => `"${field}": ${value}`),
          "}",
        );

  const created = classCreatedBy(name);
  const takesBinary = TAKE_BINARY.includes(created ?? "");
  if (takesBinary) keywords.push("binary: bool = False");
  const construction = `${created}(self._client, wire${takesBinary ? ", binary" : ""})`;
  const decoded = created ? construction : fromWire(method.result, "wire", CODEC);
  const callArguments = [`"${name}"`, sent.length > 0 ? "params" : "{}"];
  if (decoded !== "wire") callArguments.push(/^([\w.]+)\(wire\)$/.exec(decoded)?.[1] ?? `lambda wire: ${decoded}`);
  if ("workDoneToken" in method.params.properties) {
    keywords.push("progress: ProgressListener | None = None");
    callArguments.push("progress=progress");
  }

  const isGrouping = name === "vfile/group";
  const returned = returnType(created ?? (isGrouping ? "Any" : annotation(method.result, "result")), flavor);
  const parameters = ["self", ...positional, ...optional, ...(keywords.length > 0 ? ["*", ...keywords] : [])];
  return [
    ...(isGrouping ? groupOverloads(parameters, flavor) : []),
    ...bracketed(
      1,
      `def ${searchName ?? (stubName ? snakeCase(stubName) : pythonName(name))}(`,
      parameters,
      `) -> ${returned}:`,
    ),
    ...indented([
      ...docstring(2, [docs.join(" ")]),
      ...(sent.length > 0 ? params : []),
      ...bracketed(2, `${returned === "None" ? "" : "return "}self._call(`, callArguments, ")"),
    ]),
  ];
}

function stubClass(head: string, stubs: string[][]): string[] {
  return [`class ${head}:`, ...indented(joinBlocks(stubs, 1))];
}

function stubModule(doc: string, flavor: Flavor, classes: string[][]): string {
  const root = flavor === "batch" ? ".." : "...";
  const client = flavor === "aio" ? "...aio." : ".";
  const standard = {
    "collections.abc": ["Iterable", "Mapping", "Sequence"],
    os: ["PathLike"],
    typing: ["Any", "Literal", "overload"],
  };
  const own = {
    [`${root}_binary`]: ["encode_vector"],
    [`${root}_defined_indexes`]: ["DefinedIndexes"],
    [`${root}_rows`]: ["decode_entries", "decode_groups"],
    [`${root}_parameters`]: ["as_list", "as_optional_list", "encode_path", "given"],
    [`${root}_queries`]: [
      "encode_after",
      "encode_after_line",
      "encode_limit",
      "encode_match",
      "encode_named",
      "encode_order",
      "encode_settings",
      "encode_where",
    ],
    [`${root}_queued`]: ["Queued", "Queuing"],
    [`${root}_sources`]: ["encode_source", "encode_text_source"],
    [`${root.slice(1)}types`]: TYPE_NAMES,
    [`${client}client`]: ["ProgressListener"],
    [`${client}files`]: ["DefinedFile", "Index", "KeyFile", "RecordFile", "TextIndex", "VectorIndex"],
    [`${client}remote`]: ["Remote"],
    [`${client}waiting`]: ["Answer"],
  };
  return pythonModule(doc, [standard, own], classes);
}

export function fileMethodsModule(flavor: Flavor): string {
  // A cursor object may be in the middle of a walk, which a batch could not undo.
  const groups = Object.entries(CLASS_OF_GROUP).filter(([group]) => flavor !== "batch" || group !== "cursor");
  const classes = groups.map(([group, className]) => {
    const own = entries.filter(([name]) => groupOf(name) === group && !isCreation(name));
    const stubs = own.map((entry) => stub(entry, flavor, group === "cursor" ? "cursor" : "file"));
    return stubClass(flavor === "batch" ? `${className}InBatch(Queuing)` : `${className}Methods(Remote)`, stubs);
  });
  const searches = entries
    .filter(([name]) => name in SEARCHES_OF_DEFINED_FILE)
    .map((entry) => stub(entry, flavor, "file", SEARCHES_OF_DEFINED_FILE[entry[0]]));
  const suffix = flavor === "batch" ? "InBatch" : "Methods";
  classes.push(stubClass(`DefinedFile${suffix}(RecordFile${suffix})`, [["_indexes: DefinedIndexes"], ...searches]));
  return stubModule(
    `The calls on files${flavor === "batch" ? ", queued in a batch" : " and cursors"}.`,
    flavor,
    classes,
  );
}

function storeStubs(flavor: Flavor, forSnapshots: boolean): string[][] {
  return entries
    .filter(([name, method]) =>
      isCreation(name) ? !forSnapshots : groupOf(name) === "store" && takesSnapshot(method) === forSnapshots,
    )
    .map((entry) => stub(entry, flavor));
}

export function storeReadsModule(flavor: Flavor): string {
  const reads = stubClass("StoreReads(Remote)", storeStubs(flavor, true));
  return stubModule("The calls that a store and a snapshot both have.", flavor, [reads]);
}

export function storeMethodsModule(flavor: Flavor): string {
  const rest = stubClass("StoreMethods(Remote)", storeStubs(flavor, false));
  return stubModule("The calls that only a store has.", flavor, [rest]);
}
