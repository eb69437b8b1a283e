// Builds an imported file's indexes, once its records are in.

import { readdirSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { limits } from "../../../../protocol/limits.ts";
import type { Params, Result } from "../../../../protocol/methods.ts";
import { collisionKey, isValidFileName } from "../../../store/file-names.ts";
import { type Connection, PROGRESS } from "../../access/connection.ts";
import { indexedFieldsOf, indexesOf, type ListedFile, soleTypeOf } from "../../access/listed-files.ts";
import { describeFailure, InputError } from "../../terminal/failures.ts";
import type { Notify, Precedent, Source } from "../source.ts";
import type { Target } from "./target.ts";

export interface IndexJob {
  source: Source;
  target: Target;
  precedent: Precedent;
  /** The fields of each index that was asked for, and those of the text index. */
  indexes: string[][];
  textFields: string[];
  notify: Notify;
}

export function isValueRefusal(error: unknown): boolean {
  return ["InvalidParams", "LimitExceeded"].includes(describeFailure(error)?.name ?? "");
}

/** Only an index with the name that import gives. Another program's may be strict on purpose. */
export function mayWiden({ file, source }: Pick<ListedFile, "file" | "source">): boolean {
  if (source?.field === undefined) return false;
  const usual = nameIndex(source.file, source.field, []);
  return file === usual || file.replace(/-\d+$/, "") === usual;
}

export async function addIndexes(connection: Connection, job: IndexJob): Promise<void> {
  const { source, target, precedent, textFields } = job;
  const { into: file, tokenizer } = target;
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
  if (textFields.length === 0) return;
  const isSame = (index: ListedFile): boolean =>
    follows(index, "text", textFields) && (!tokenizer || index.tokenizer === tokenizer);
  const name = await nameIfMissing("text", isSame);
  const settings = { source: { file, fields: textFields }, tokenizer, ...PROGRESS };
  if (name) await connection.call("text/create", { file: name, ...settings });
}

/** The index keeps its name and settings, and its type if the new records fit that. */
export async function rebuildIndex(connection: Connection, index: ListedFile, job: IndexJob): Promise<void> {
  const { file, source, unique, ignoreCase, ignoreAccents, weights, tokenizer } = index;
  const fields = indexedFieldsOf(index);
  if (index.kind === "text") {
    const settings = { file, source: { file: job.target.into, fields }, weights, tokenizer };
    await connection.call("text/create", { ...settings, ...PROGRESS });
    return;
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
    const { rid, message = "" } = describeFailure(error) ?? {};
    if (rid === undefined || job.target.append) throw error;
    // In a new file, a record's id is its place in the input.
    let place = 0;
    for await (const rows of job.source.batches()) {
      for (const { line } of rows) if (++place === rid) throw new InputError(message, line);
    }
    throw error;
  }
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
