// Builds an imported file's indexes, once its records are in.

import { readdirSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { quoted } from "../../../../protocol/errors.ts";
import { limits } from "../../../../protocol/limits.ts";
import type { Params, Result } from "../../../../protocol/methods.ts";
import { compileField } from "../../../files/values/field-path.ts";
import { collisionKey, isValidFileName } from "../../../store/file-names.ts";
import { type Connection, PROGRESS } from "../../access/connection.ts";
import { indexedFieldsOf, indexesOf, type ListedFile, soleTypeOf } from "../../access/listed-files.ts";
import { binarySizeOf } from "../../formats/binary.ts";
import { describeFailure, InputError } from "../../terminal/failures.ts";
import type { Notify, Precedent, Source } from "../source.ts";
import type { Target } from "./target.ts";

export interface IndexJob {
  source: Source;
  target: Target;
  precedent: Precedent;
  /** The fields of each index that was asked for, those of the text index, and those with a vector or trigram index. */
  indexes: string[][];
  textFields: string[];
  vectorFields: string[];
  trigramFields: string[];
  notify: Notify;
}

export function isValueRefusal(error: unknown): boolean {
  return ["InvalidParams", "LimitExceeded"].includes(describeFailure(error)?.name ?? "");
}

/** Only an index with the name that import gives is changed. Another program's may be as it is on purpose. */
function hasUsualName({ file, source }: Pick<ListedFile, "file" | "source">): boolean {
  const usual = source && nameIndex(source.file, source.field ?? "text", []);
  return file === usual || file.replace(/-\d+$/, "") === usual;
}

export function mayWiden(index: Pick<ListedFile, "file" | "source" | "valueType">): boolean {
  return index.valueType !== undefined && index.source?.field !== undefined && hasUsualName(index);
}

export async function addIndexes(connection: Connection, job: IndexJob): Promise<void> {
  const { source, target, precedent, textFields } = job;
  const { into: file, tokenizer, language, metric } = target;
  const nameIfMissing = async (label: string, isSame: (index: ListedFile) => boolean): Promise<string | undefined> => {
    const files = await connection.list();
    const taken = [...files.map((listed) => listed.file), ...readdirSync(connection.directory)];
    return indexesOf(files, file).some(isSame) ? undefined : nameIndex(file, label, taken);
  };
  const follows = (index: ListedFile, kind: string, fields: string[]): boolean =>
    index.kind === kind && isDeepStrictEqual(indexedFieldsOf(index), fields);

  for (const fields of job.indexes) {
    const name = await nameIfMissing(fields.join("_"), (index) => follows(index, "index", fields));
    if (name === undefined) continue;
    const [field] = fields;
    const valueType = source.indexTypeOf(field) ?? (precedent.types.get(field) === "number" ? "float64" : "string");
    const settings = fields.length > 1 ? { source: { file, fields } } : { source: { file, field }, valueType };
    await createIndex(connection, { file: name, ...settings }, job);
  }
  for (const field of job.vectorFields) {
    const isSame = (index: ListedFile): boolean =>
      follows(index, "vector", [field]) && (!metric || index.metric === metric);
    const name = await nameIfMissing(field, isSame);
    if (name) await createVectorIndex(connection, { file: name, source: { file, field }, metric }, job);
  }
  if (textFields.length === 0) return;
  const isSame = (index: ListedFile): boolean =>
    follows(index, "text", textFields) &&
    (!tokenizer || index.tokenizer === tokenizer) &&
    (!language || index.language === language);
  const name = await nameIfMissing("text", isSame);
  const settings = { source: { file, fields: textFields }, tokenizer, language, ...PROGRESS };
  if (name) await connection.call("text/create", { file: name, ...settings });
}

/** Whether --language or --metric asks for this index of an earlier import with another setting. */
export function isOutdated(index: ListedFile, { target, textFields, vectorFields }: IndexJob): boolean {
  const { language = index.language, metric = index.metric } = target;
  const fields = indexedFieldsOf(index);
  if (index.kind === "vector")
    return vectorFields.includes(fields[0]) && metric !== index.metric && hasUsualName(index);
  return (
    index.kind === "text" && isDeepStrictEqual(fields, textFields) && language !== index.language && hasUsualName(index)
  );
}

/** The index keeps its name and settings, and its type if the new records fit that. */
export async function rebuildIndex(connection: Connection, index: ListedFile, job: IndexJob): Promise<void> {
  const { file, source, unique, ignoreCase, ignoreAccents, weights, tokenizer } = index;
  const fields = indexedFieldsOf(index);
  const { language, metric } = isOutdated(index, job) ? job.target : index;
  if (index.kind === "text") {
    const settings = { file, source: { file: job.target.into, fields }, weights, tokenizer, language };
    await connection.call("text/create", { ...settings, ...PROGRESS });
    return;
  }
  if (index.kind === "vector") {
    const settings = { file, source: { file: job.target.into, field: fields[0] }, metric };
    return createVectorIndex(connection, settings, job, index.dimensions);
  }
  // Text may have given way to numbers, or numbers to text or long integers.
  const needed = soleTypeOf(index) && job.source.indexTypeOf(fields[0]);
  const neededType = soleTypeOf({ valueType: needed });
  const changes = needed === "int64" || (neededType && neededType !== soleTypeOf(index));
  const type = changes
    ? { valueType: needed }
    : { valueType: index.valueType, maxLength: index.maxLength ?? undefined };
  const folding = soleTypeOf(type) === "number" ? {} : { ignoreCase, ignoreAccents };
  const { valueType } = await createIndex(connection, { file, source, unique, ...type, ...folding }, job);
  if (valueType === index.valueType) return;
  job.notify(`The index "${file}" held ${index.valueType} values, and now holds ${valueType} ones, to fit the input.`);
}

/** Where a typed index refuses a value, an index of any value takes its place. */
async function createIndex(
  connection: Connection,
  settings: Params<"index/create">,
  job: IndexJob,
): Promise<Result<"index/create">> {
  try {
    return await connection.call("index/create", { ...settings, ...PROGRESS });
  } catch (error) {
    if (soleTypeOf(settings) && isValueRefusal(error) && mayWiden(settings)) {
      return createIndex(connection, { ...settings, valueType: undefined, maxLength: undefined }, job);
    }
    throw await traceToLine(error, job);
  }
}

/** It gets the length of the first vector. */
async function createVectorIndex(
  connection: Connection,
  settings: Omit<Params<"vector/create">, "dimensions">,
  job: IndexJob,
  earlierDimensions?: number,
): Promise<void> {
  const { file, field } = settings.source;
  const [first] = await connection.call("vfile/query", { file, where: { [field]: {} }, select: [field], limit: 1 });
  const values = compileField(field)(first?.record ?? null);
  const dimensions = binarySizeOf(values[0])?.count ?? (values.length || earlierDimensions);
  if (!dimensions) throw new InputError(`No record has a vector in ${quoted(field)}, so its length is not known.`);
  await connection.call("vector/create", { ...settings, dimensions, ...PROGRESS }).catch(async (error: unknown) => {
    throw await traceToLine(error, job);
  });
  if (earlierDimensions === undefined || earlierDimensions === dimensions) return;
  job.notify(
    `The index "${settings.file}" had ${earlierDimensions} dimensions, and now has the input's ${dimensions}.`,
  );
}

/** In a new file, a record's id is its place in the input. */
async function traceToLine(error: unknown, { source, target }: IndexJob): Promise<unknown> {
  const { rid, message = "" } = describeFailure(error) ?? {};
  if (rid === undefined || target.append) return error;
  let place = 0;
  for await (const rows of source.batches()) {
    for (const { line } of rows) if (++place === rid) return new InputError(message, line);
  }
  return error;
}

/** NAME.LABEL, as far as the rules for file names and the names in use allow. */
function nameIndex(file: string, label: string, taken: string[]): string {
  const takenKeys = new Set(taken.map(collisionKey));
  const characters = [...`${file}.${label.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, "_")}`];
  for (let attempt = 1; ; attempt++) {
    const suffix = attempt === 1 ? "" : `-${attempt}`;
    while (Buffer.byteLength(characters.join("") + suffix) > limits.fileNameBytes) characters.pop();
    const name = characters.join("") + suffix;
    if (isValidFileName(name) && !takenKeys.has(collisionKey(name))) return name;
  }
}
