// What the store has under the name being imported into.

import { schemaOf } from "../../../files/schema/settings.ts";
import { isObject } from "../../../files/values/members.ts";
import type { Connection } from "../../access/connection.ts";
import { indexedFieldsOf, indexesOf, type ListedFile, soleTypeOf } from "../../access/listed-files.ts";
import { sampleRecords } from "../../access/pages.ts";
import { findName, listNames } from "../../formats/field-names.ts";
import { CommandError, InputError } from "../../terminal/failures.ts";
import type { FieldType, Notify, Precedent, Source } from "../source.ts";

export interface Target {
  into: string;
  append?: boolean;
  replace?: boolean;
  allowEmpty?: boolean;
  tokenizer?: ListedFile["tokenizer"];
  language?: ListedFile["language"];
  metric?: ListedFile["metric"];
}

export const NO_PRECEDENT: Precedent = { indexedFields: [], typedFields: [], fields: [], types: new Map() };

const TYPES_BY_TYPEOF: Record<string, FieldType> = { string: "text", number: "number", boolean: "boolean" };

/** The file of that name, if there is one and the flags allow importing into it. */
export function findExisting(files: ListedFile[], { into: file, append, replace }: Target): ListedFile | undefined {
  const existing = files.find((listed) => listed.file === file);
  if (!existing) return undefined;
  if (existing.kind !== "vfile" || (append && existing.encoding !== "json")) {
    const actual = existing.kind === "vfile" ? `a file of ${existing.encoding} records` : schemaOf(existing).name;
    throw new CommandError("WrongFileKind", `"${file}" is ${actual}, not a JSON record file. Choose another name.`, {
      file,
    });
  }
  if (append || replace) return existing;
  throw new CommandError("FileExists", `"${file}" exists already. Pass --append to add to it, or --replace.`, { file });
}

/** Appended rows follow the types that are there: a column of codes stays text even if the new ones are all digits. */
export async function readPrecedent(connection: Connection, target: Target): Promise<Precedent> {
  const files = await connection.list();
  if (!findExisting(files, target)) return NO_PRECEDENT;
  const indexes = indexesOf(files, target.into);
  const typed = indexes.filter(soleTypeOf);
  const types: Precedent["types"] = new Map();
  // A file that is too damaged to read can still be replaced.
  const records = await sampleRecords(connection, target.into).catch((error: unknown) => {
    if (target.append) throw error;
    return [];
  });
  for (const [field, value] of records.flatMap((record) => (isObject(record) ? Object.entries(record) : []))) {
    types.set(field, types.get(field) ?? TYPES_BY_TYPEOF[typeof value]);
  }
  for (const index of typed) types.set(indexedFieldsOf(index)[0], soleTypeOf(index));
  return {
    indexedFields: indexes.flatMap(indexedFieldsOf),
    typedFields: typed.flatMap(indexedFieldsOf),
    fields: [...types.keys()],
    types: target.append ? types : new Map(),
  };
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
  const lacking = [...new Set(indexed)].filter((field) => !source.indexTypeOf(field));
  const has = `Its fields are ${listNames(source.fields)}.`;
  const isForeign = precedent.fields.length > 0 && !source.fields.some((field) => findName(field, precedent.fields));
  const foreign = `It shares no column with the stored records, which have ${listNames(precedent.fields)}. ${has}`;
  if (isForeign && target.replace && source.recordCount === 0 && !target.allowEmpty) {
    throw new InputError(`${foreign} It also has no rows. If that is as it should be, pass --allow-empty.`);
  }
  if (lacking.length > 0) notify(`It has no values for the indexed field ${listNames(lacking)}. ${has}`);
  else if (isForeign) notify(foreign);
}
