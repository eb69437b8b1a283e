// What the store has under the name being imported into, and which indexes it is to have.

import { limits } from "../../../../protocol/limits.ts";
import type { Params } from "../../../../protocol/methods.ts";
import { KIND_NAMES, type ValueType } from "../../../files/settings.ts";
import { isJsonObject } from "../../../server/requests/json-object.ts";
import { collisionKey, isValidFileName } from "../../../store/file-names.ts";
import type { Connection, ListedFile } from "../../access/connection.ts";
import { sampleRecords } from "../../access/pages.ts";
import { CommandError } from "../../terminal/failures.ts";
import type { FieldType, Precedent, Source } from "../source.ts";

export interface Target {
  into: string;
  append?: boolean;
  replace?: boolean;
}

type BoundIndex = ListedFile & Required<Pick<ListedFile, "source" | "valueType">>;

const TYPES_BY_TYPEOF: Record<string, FieldType> = { string: "text", number: "number", boolean: "boolean" };

/** The file of that name, if there is one and the flags allow importing into it. */
export function findExisting(files: ListedFile[], { into: file, append, replace }: Target): ListedFile | undefined {
  const existing = files.find((listed) => listed.file === file);
  if (!existing) return undefined;
  if (existing.kind !== "vfile" || (append && existing.encoding !== "json")) {
    const actual = existing.kind === "vfile" ? `a file of ${existing.encoding} records` : KIND_NAMES[existing.kind];
    throw new CommandError("WrongFileKind", `"${file}" is ${actual}, not a JSON record file. Choose another name.`, {
      file,
    });
  }
  if (append || replace) return existing;
  throw new CommandError("FileExists", `"${file}" exists already. Pass --append to add to it, or --replace.`, { file });
}

export function indexesOf(files: ListedFile[], file: string): BoundIndex[] {
  return files.filter((listed): listed is BoundIndex => listed.source?.file === file);
}

function holdsText(valueType: ValueType): boolean {
  return valueType === "string" || valueType === "bytes";
}

/** Appended rows follow the types that are there: a column of codes stays text even if the new ones are all digits. */
export async function readPrecedent(connection: Connection, target: Target): Promise<Precedent> {
  const files = await connection.list();
  const indexes = indexesOf(files, target.into);
  const fields: Precedent["fields"] = new Map();
  if (findExisting(files, target) && target.append) {
    await connection.call("vfile/attach", { file: target.into });
    for (const record of (await sampleRecords(connection, target.into)).filter(isJsonObject)) {
      for (const [field, value] of Object.entries(record))
        fields.set(field, fields.get(field) ?? TYPES_BY_TYPEOF[typeof value]);
    }
    for (const { source, valueType } of indexes) fields.set(source.field, holdsText(valueType) ? "text" : "number");
  }
  return { indexedFields: indexes.map((index) => index.source.field), fields };
}

/** An index of the replaced file, for the new records. It keeps its name and settings, and its type if that fits. */
export function rebuiltIndex(index: BoundIndex, input: Source): Params<"index/create"> {
  const { file, source, unique, ignoreCase, maxLength } = index;
  const needed = input.indexTypeOf(source.field) ?? index.valueType;
  const fits = needed === "int64" ? index.valueType === needed : holdsText(needed) === holdsText(index.valueType);
  if (!fits) return { file, source, unique, valueType: needed };
  return { file, source, unique, ignoreCase, valueType: index.valueType, maxLength: maxLength ?? undefined };
}

/** NAME.FIELD, as far as the rules for file names and the names in use allow. */
export function nameIndex(file: string, field: string, taken: string[]): string {
  const takenKeys = new Set(taken.map(collisionKey));
  const characters = [...`${file}.${field.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, "_")}`];
  for (let attempt = 1; ; attempt++) {
    const suffix = attempt === 1 ? "" : `-${attempt}`;
    while (Buffer.byteLength(characters.join("") + suffix) > limits.fileNameBytes) characters.pop();
    const name = characters.join("") + suffix;
    if (isValidFileName(name) && !takenKeys.has(collisionKey(name))) return name;
  }
}
