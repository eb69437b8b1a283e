/** The Python client's stubs: a method for each call, on the class of the thing that it acts on. */
import type { Method } from "../method.ts";
import { annotation, fromWire, toWire } from "./python-schemas.ts";
import { bracketed, docstring, indented, joinBlocks, pythonModule, snakeCase } from "./python-syntax.ts";
import { TYPE_NAMES } from "./python-types.ts";
import { allMethods, fieldsOf } from "./schema-model.ts";

export type Flavor = "blocking" | "aio" | "batch";
type Entry = [name: string, method: Method];

const CLASS_OF_GROUP: Record<string, string> = {
  key: "KeyFile",
  vfile: "RecordFile",
  index: "Index",
  text: "TextIndex",
  cursor: "Cursor",
};
/** These start or end something that the client keeps track of, so they are written by hand. */
const BY_HAND = /\/(attach|open|close|batch|watch|unwatch)$/;
/** `list` would hide the built-in from the annotations of its class. */
const RENAMED: Record<string, string> = { "store/list": "list_files" };
/** Optional parameters that read well without their name. */
const POSITIONAL = ["match", "where", "value", "n", "file", "valueType", "by"];
const PYTHON_WORDS: Record<string, string> = { true: "True", false: "False", null: "None" };
const CODEC = "self._codec";

const groupOf = (name: string): string => name.split("/")[0];
const isCreation = (name: string): boolean => name.endsWith("/create");
const entries = allMethods.filter(([name]) => !BY_HAND.test(name));

export const takesSnapshot = ({ params }: Method): boolean => "snapshot" in params.properties;

function pythonName(name: string): string {
  if (isCreation(name)) return `create${snakeCase(CLASS_OF_GROUP[groupOf(name)])}`;
  return RENAMED[name] ?? snakeCase(name.split("/")[1]);
}

function inPythonSpelling(doc: string): string {
  return doc.replace(/`([a-z]\w*)`/g, (_quoted, word: string) => `\`${PYTHON_WORDS[word] ?? snakeCase(word)}\``);
}

/** `subject` is the parameter that the object itself supplies. */
function stub([name, method]: Entry, flavor: Flavor, subject?: string): string[] {
  const positional: string[] = [];
  const optional: string[] = [];
  const keywords: string[] = [];
  const sent: [field: string, expression: string][] = [];
  const docs = [inPythonSpelling(method.doc)];

  for (const described of fieldsOf(method.params)) {
    const { name: field, schema, isRequired } = described;
    if (field === subject || field === "snapshot" || field === "workDoneToken") continue;
    const parameter = snakeCase(field);
    const isPath = field === "directory";
    const declared = `${parameter}: ${isPath ? "str | PathLike[str]" : annotation(schema, "parameter")}`;
    if (isRequired) positional.push(declared);
    else (POSITIONAL.includes(field) ? optional : keywords).push(`${declared} | None = None`);
    sent.push([field, isPath ? `encode_path(${parameter}, "${parameter}")` : toWire(described, parameter, CODEC)]);
    if (schema.default !== undefined) docs.push(`\`${parameter}\` is ${schema.default} unless given.`);
  }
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

  const created = isCreation(name) ? CLASS_OF_GROUP[groupOf(name)] : undefined;
  const decoded = created ? `${created}(self._client, wire)` : fromWire(method.result, "wire", CODEC);
  const callArguments = [`"${name}"`, sent.length > 0 ? "params" : "{}"];
  if (decoded !== "wire") callArguments.push(/^([\w.]+)\(wire\)$/.exec(decoded)?.[1] ?? `lambda wire: ${decoded}`);
  if ("workDoneToken" in method.params.properties) {
    keywords.push("progress: ProgressListener | None = None");
    callArguments.push("progress=progress");
  }

  const result = created ?? annotation(method.result, "result");
  const returned = { blocking: result, aio: `Answer[${result}]`, batch: `Queued[${result}]` }[flavor];
  const parameters = ["self", ...positional, ...optional, ...(keywords.length > 0 ? ["*", ...keywords] : [])];
  return [
    ...bracketed(1, `def ${pythonName(name)}(`, parameters, `) -> ${returned}:`),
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
  const standard = { "collections.abc": ["Iterable", "Sequence"], os: ["PathLike"], typing: ["Any", "Literal"] };
  const own = {
    [`${root}_parameters`]: ["as_list", "as_optional_list", "encode_path", "given"],
    [`${root}_queries`]: ["encode_after", "encode_match", "encode_order", "encode_where"],
    [`${root}_queued`]: ["Queued", "Queuing"],
    [`${root}_sources`]: ["encode_source", "encode_text_source"],
    [`${root.slice(1)}types`]: TYPE_NAMES,
    [`${client}client`]: ["ProgressListener"],
    [`${client}files`]: ["Index", "KeyFile", "RecordFile", "TextIndex"],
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
  return stubModule(
    `The calls on files${flavor === "batch" ? ", queued in a batch" : " and cursors"}.`,
    flavor,
    classes,
  );
}

function storeStubs(flavor: Flavor, forSnapshots: boolean): string[][] {
  return entries
    .filter(
      ([name, method]) => (groupOf(name) === "store" || isCreation(name)) && takesSnapshot(method) === forSnapshots,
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
