// What store/list says about a file.

import type { Result } from "../../../protocol/methods.ts";
import { listNames } from "../formats/field-names.ts";

export type ListedFile = Result<"store/list">[number] &
  Partial<
    Result<"index/info"> &
      Result<"vfile/info"> &
      Result<"key/info"> &
      Omit<Result<"text/info"> & Result<"vector/info">, "source">
  >;

/** The indexes of every kind that are bound to a record file. */
export function indexesOf(files: ListedFile[], file: string): ListedFile[] {
  return files.filter((listed) => listed.source?.file === file);
}

/** Such an index has no entries to list. It can only be searched. */
export function isSearchIndex({ kind }: ListedFile): boolean {
  return kind !== "key" && kind !== "vfile" && kind !== "index";
}

export function indexedFieldsOf({ source }: Pick<ListedFile, "source">): string[] {
  return source?.fields ?? (source?.field === undefined ? [] : [source.field]);
}

/** The one type of an index's values, if it has one. */
export function soleTypeOf({ valueType }: Pick<ListedFile, "valueType">): "text" | "number" | undefined {
  if (valueType === undefined || valueType === "any") return undefined;
  return valueType === "string" || valueType === "bytes" ? "text" : "number";
}

export function describeContents(listed: ListedFile): string {
  const { kind, source, unique, ignoreCase, ignoreAccents } = listed;
  if (kind === "vfile") return `${listed.encoding} records`;
  if (kind === "key") return `keys with ${listed.recsPerKey === "one" ? "one record id" : "many record ids"}`;
  const origin = source ? ` from ${listNames(indexedFieldsOf(listed))} in ${source.file}` : "";
  if (kind === "vector") return `vectors of ${listed.dimensions} dimensions${origin}, by ${listed.metric}`;
  if (kind === "trigram") return `trigrams${origin}`;
  if (kind === "text") {
    const language = listed.language ? `${listed.language} ` : "";
    return `${language}words${origin}${listed.tokenizer === "code" ? ", split as code" : ""}`;
  }
  const traits = [unique && ", unique", ignoreCase && ", ignoring case", ignoreAccents && ", ignoring accents"];
  return `${source?.fields ? "compound" : listed.valueType} values${origin}${traits.filter(Boolean).join("")}`;
}
