// What the store has under the name being imported into.

import { isDeepStrictEqual } from "node:util";
import { schemaOf } from "../../../files/schema/settings.ts";
import { isObject } from "../../../files/values/members.ts";
import { type Connection, readStore } from "../../access/connection.ts";
import { heldTypeOf } from "../../access/held-type.ts";
import { indexedFieldsOf, indexesOf, type ListedFile, soleTypeOf } from "../../access/listed-files.ts";
import { readPages, SMALL_PAGES, sampleRecords } from "../../access/pages.ts";
import { findName, listNames } from "../../formats/field-names.ts";
import { CommandError, InputError } from "../../terminal/failures.ts";
import type { FieldType, Notify, Precedent, Source } from "../source.ts";
import { type IndexOptions, isImported } from "./plan.ts";

export interface Target extends IndexOptions {
  append?: boolean;
  replace?: boolean;
  key?: string[];
  allowEmpty?: boolean;
}

export const NO_PRECEDENT: Precedent = {
  indexedFields: [],
  typedFields: [],
  vectorFields: [],
  findNested: async () => new Set(),
  fields: [],
  types: new Map(),
};

const TYPES_BY_TYPEOF: Record<string, FieldType> = { string: "text", number: "number", boolean: "boolean" };

export function isUpdate({ key, append, replace }: Target): boolean {
  return key !== undefined && !append && !replace;
}

/** The file of that name, if there is one and the flags allow importing into it. */
export function findExisting(
  files: ListedFile[],
  { into: file, append, replace, key }: Target,
): ListedFile | undefined {
  const existing = files.find((listed) => listed.file === file);
  if (!existing) return undefined;
  if (existing.kind !== "vfile" || (!replace && (append || key) && existing.encoding !== "json")) {
    const actual = existing.kind === "vfile" ? `a file of ${existing.encoding} records` : schemaOf(existing).name;
    throw new CommandError("WrongFileKind", `"${file}" is ${actual}, not a JSON record file. Choose another name.`, {
      file,
    });
  }
  if (append || replace || key) return existing;
  const advice = "Pass --append to add to it, --key to update its records, or --replace.";
  throw new CommandError("FileExists", `"${file}" exists already. ${advice}`, { file });
}

/** A program's key stays as it is, even if that is none. Import's own goes only with the records. */
export function keyAfter(existing: ListedFile | undefined, asked: string[], isNew: boolean): string[] | undefined {
  if (asked.length === 0) return existing?.key;
  if (!existing || isNew || isDeepStrictEqual(existing.key, asked)) return asked;
  const { file, key, version } = existing;
  if (!key && !version) return asked;
  const problem = key
    ? `The key of "${file}" is ${listNames(key)}, and not ${listNames(asked)}.`
    : `"${file}" has no key.`;
  const advice = version ? "A program defined the file, and only it can change that." : "Only --replace changes it.";
  throw new CommandError("ExpectationFailed", `${problem} ${advice}`, { file });
}

/** Appended rows follow the types that are there: a column of codes stays text even if the new ones are all digits. */
export async function readPrecedent(connection: Connection, target: Target): Promise<Precedent> {
  const files = await connection.list();
  if (!findExisting(files, target)) return NO_PRECEDENT;
  const indexes = indexesOf(files, target.into);
  // A file that is too damaged to read can still be replaced.
  const unlessReplacing = (error: unknown): undefined => {
    if (!target.replace) throw error;
  };
  const types: Precedent["types"] = new Map();
  const records = (await sampleRecords(connection, target.into).catch(unlessReplacing)) ?? [];
  for (const [field, value] of records.flatMap(membersOf))
    types.set(field, types.get(field) ?? TYPES_BY_TYPEOF[typeof value]);
  const typedFields: string[] = [];
  for (const index of indexes) {
    const type = isImported(index) ? await heldTypeOf(connection, index).catch(unlessReplacing) : soleTypeOf(index);
    if (!type) continue;
    const [field] = indexedFieldsOf(index);
    types.set(field, type);
    typedFields.push(field);
  }
  return {
    indexedFields: indexes.flatMap(indexedFieldsOf),
    typedFields,
    vectorFields: indexes.filter((index) => index.kind === "vector").flatMap(indexedFieldsOf),
    findNested: isUpdate(target)
      ? (fields) => readStore(connection.directory, (later) => findNested(later, target.into, fields))
      : NO_PRECEDENT.findNested,
    fields: [...types.keys()],
    types: target.replace ? new Map() : types,
  };
}

function membersOf(record: unknown): [string, unknown][] {
  return isObject(record) ? Object.entries(record) : [];
}

/** A sample would not do, since any record that it missed would be damaged. */
async function findNested(connection: Connection, file: string, select: string[]): Promise<Set<string>> {
  const nested = new Set<string>();
  await connection.call("vfile/attach", { file });
  for await (const entries of readPages(connection, "vfile/query", { file, select, ...SMALL_PAGES })) {
    for (const { record } of entries) {
      for (const [field, value] of membersOf(record))
        if (typeof value === "object" && value !== null) nested.add(field);
    }
  }
  return nested;
}

/** The wrong file, such as `404: Not Found` in place of a download, can read as a table too. */
export function checkFit(
  source: Source,
  indexed: string[],
  precedent: Precedent,
  target: Target,
  notify: Notify,
): void {
  if (source.fields.length === 0) return;
  const lacking = [...new Set(indexed)].filter((field) => !source.hasValues(field));
  const has = `Its fields are ${listNames(source.fields)}.`;
  const isForeign = precedent.fields.length > 0 && !source.fields.some((field) => findName(field, precedent.fields));
  const foreign = `It shares no column with the stored records, which have ${listNames(precedent.fields)}. ${has}`;
  if (isForeign && target.replace && source.recordCount === 0 && !target.allowEmpty) {
    throw new InputError(`${foreign} It also has no rows. If that is as it should be, pass --allow-empty.`);
  }
  if (lacking.length > 0) notify(`It has no values for the indexed field ${listNames(lacking)}. ${has}`);
  else if (isForeign) notify(foreign);
}
