// Chooses the search that suits a file, and runs it.

import { quoted } from "../../../protocol/errors.ts";
import type { Params } from "../../../protocol/methods.ts";
import { schemaOf } from "../../files/schema/settings.ts";
import type { Connection } from "../access/connection.ts";
import { heldTypeOf } from "../access/held-type.ts";
import { indexedFieldsOf, isSearchIndex, type ListedFile } from "../access/listed-files.ts";
import { allOf, type Folding, matchesIn, parseConditions } from "../arguments/conditions.ts";
import { parseJsonArgument } from "../arguments/json-argument.ts";
import { parseOrderItems } from "../arguments/order.ts";
import { findName, listNames } from "../formats/field-names.ts";
import { RecordFields } from "../query/record-fields.ts";
import { UsageError } from "../terminal/failures.ts";
import { drawFuzzyHits, drawStringHits, drawTextHits, drawValueHits, drawVectorHits } from "./hits.ts";

export interface SearchOptions extends Folding {
  field?: string;
  where?: string[];
  select?: string[];
  limit: number;
  typos?: boolean;
  any?: boolean;
  prefix?: boolean;
  operators?: boolean;
  fields?: string[];
  orderBy?: string[];
  similar?: string;
}

export interface Found {
  hits: object[];
  /** Safe to print as they are. */
  lines: string[];
  /** What was searched, as the object of a sentence. */
  searched: string;
  hints: string[];
}

type Flag = keyof SearchOptions;
type Vector = Params<"vector/search">["vector"];

const TEXT_FLAGS: Flag[] = ["any", "prefix", "operators", "fields", "orderBy", "similar"];
/** So that one common value leaves room for the others. */
const RECORDS_PER_VALUE = 5;

export async function search(
  connection: Connection,
  name: string,
  query: string,
  options: SearchOptions,
): Promise<Found> {
  const listed = await connection.open(name);
  if (listed.kind === "trigram") throw new UsageError(`"${name}" is a trigram index. Use sectord grep.`);
  if (listed.kind === "key" || (listed.kind === "index" && listed.source?.field === undefined)) {
    return searchStrings(connection, listed, query, options);
  }
  const file = listed.source?.file ?? name;
  const fields = await RecordFields.read(connection, file);
  const conditions = parseConditions(options.where ?? [], fields, options);
  const where = allOf(conditions);
  const select = fields.spelledList(options.select);
  const { limit, typos } = options;
  const target = listed.kind === "vfile" ? await chooseTarget(connection, name, fields, options) : listed;
  const named = [...(typeof target === "string" ? [target] : []), ...matchesIn(where).map(([field]) => field)];
  const hints = [...fields.explainUnknown(named), ...fields.explainMismatches(conditions)];
  const searchField = async (field: string, searched: string): Promise<Found> => {
    const hits = await connection.call("vfile/fuzzy", { file, field, query, where, select, limit, typos });
    return { hits, lines: drawFuzzyHits(hits, field, select), searched, hints };
  };
  if (typeof target === "string") {
    if (options.field === undefined) hints.push(...adviceOnTexts(fields));
    return searchField(target, `the field ${quoted(target)} of "${file}", fuzzily`);
  }

  const searched = describeIndex(target);
  const [field] = indexedFieldsOf(target);
  if (target.kind === "index") {
    refuseFlags(target, options, ["field", ...TEXT_FLAGS]);
    if (options.where) return searchField(field, searched);
    const hits = [];
    for (const hit of await connection.call("index/fuzzy", { file: target.file, query, limit, typos })) {
      const holders = { file, where: { [field]: { eq: hit.value } }, select, limit: RECORDS_PER_VALUE };
      hits.push({ ...hit, records: await connection.call("vfile/query", holders) });
    }
    return { hits, lines: drawValueHits(hits, field, select), searched, hints };
  }
  const question = { file: target.file, where, select, limit };
  if (target.kind === "vector") {
    refuseFlags(target, options, ["field", "typos", ...TEXT_FLAGS]);
    const hits = await connection.call("vector/search", { ...question, vector: parseVector(query, "the query") });
    return { hits, lines: drawVectorHits(hits, select), searched, hints };
  }
  const hits = await connection.call("text/search", { ...question, query, ...textSettings(fields, options) });
  return { hits, lines: drawTextHits(hits, select), searched, hints };
}

/** The field to match fuzzily, or the text index, that a search of a record file most likely means. */
async function chooseTarget(
  connection: Connection,
  file: string,
  fields: RecordFields,
  options: SearchOptions,
): Promise<string | ListedFile> {
  const texts = textIndexesOf(fields);
  const textFlag = TEXT_FLAGS.find((flag) => options[flag]);
  if (texts.length === 1 && options.field === undefined) return texts[0];
  if (textFlag) throw new UsageError(`${spelled(textFlag)} is for full text: name a text index, and no --field.`);
  if (options.field !== undefined) return fields.spelled(options.field);
  const indexed: ListedFile[] = [];
  for (const index of fields.indexes.filter((each) => !isSearchIndex(each) && each.source?.field)) {
    if ((await heldTypeOf(connection, index)) !== "number") indexed.push(index);
  }
  const names = [...new Set(indexed.flatMap(indexedFieldsOf))];
  const candidates = names.length > 0 ? names : fields.known;
  const field = candidates.length === 1 ? candidates[0] : findName("name", fields.known);
  if (field !== undefined) return field;
  throw new UsageError([fields.askForField(file), ...adviceOnTexts(fields)].join(" "));
}

function textIndexesOf({ indexes }: RecordFields): ListedFile[] {
  return indexes.filter((index) => index.kind === "text");
}

/** For when there are several, so that none is chosen. */
function adviceOnTexts(fields: RecordFields): string[] {
  const names = textIndexesOf(fields).map((index) => index.file);
  return names.length > 1 ? [`For full text, name one of its text indexes: ${listNames(names)}.`] : [];
}

function textSettings(fields: RecordFields, options: SearchOptions): Omit<Params<"text/search">, "file" | "query"> {
  const { any, prefix, operators, typos, field, orderBy, similar } = options;
  const wanted = field === undefined ? options.fields : [field, ...(options.fields ?? [])];
  const vectors = fields.indexes.filter((index) => index.kind === "vector");
  if (similar !== undefined && vectors.length !== 1) {
    throw new UsageError(`--similar needs one vector index on the records, and they have ${vectors.length}.`);
  }
  // What was not asked for is not sent, since the store's owner may be an older release.
  return {
    mode: any ? "any" : "all",
    snippet: true,
    prefix,
    operators,
    typos,
    fields: fields.spelledList(wanted),
    orderBy: orderBy && parseOrderItems(orderBy, fields.known),
    similar: similar === undefined ? undefined : { file: vectors[0].file, vector: parseVector(similar, "--similar") },
  };
}

async function searchStrings(
  connection: Connection,
  listed: ListedFile,
  query: string,
  options: SearchOptions,
): Promise<Found> {
  refuseFlags(listed, options, ["field", "where", "select", ...TEXT_FLAGS]);
  const question = { file: listed.file, query, limit: options.limit, typos: options.typos };
  const hits = await connection.call(listed.kind === "key" ? "key/fuzzy" : "index/fuzzy", question);
  return { hits, lines: drawStringHits(hits), searched: describeIndex(listed), hints: [] };
}

function parseVector(text: string, label: string): Vector {
  if (/^\s*[[{]/.test(text)) return parseJsonArgument(text, label) as Vector;
  throw new UsageError(`A vector index takes no words: ${label} must be an embedding, such as '[0.1, 0.7]'.`);
}

function describeIndex(listed: ListedFile): string {
  const fields = indexedFieldsOf(listed);
  return `"${listed.file}", ${schemaOf(listed).name}${fields.length > 0 ? ` of ${listNames(fields)}` : ""}`;
}

function refuseFlags({ file, kind }: ListedFile, options: SearchOptions, flags: Flag[]): void {
  const given = flags.find((flag) => options[flag] !== undefined);
  if (given) throw new UsageError(`"${file}" is ${schemaOf({ kind }).name}, which takes no ${spelled(given)}.`);
}

function spelled(flag: Flag): string {
  return `--${flag.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}
