// The indexes that a file is to have after an import: those that it has, and what the flags add.

import { isDeepStrictEqual } from "node:util";
import { collisionKey, freeName, isNamedAfter } from "../../../store/file-names.ts";
import { indexedFieldsOf, type ListedFile, soleTypeOf } from "../../access/listed-files.ts";
import type { Notify } from "../source.ts";

export interface IndexOptions extends Pick<ListedFile, "tokenizer" | "language" | "metric"> {
  into: string;
}

/** The fields that the flags name, as the records spell them. */
export interface Request {
  key: string[];
  indexes: string[][];
  text: string[];
  vectors: string[];
  trigrams: string[];
}

export interface PlannedIndex extends Omit<ListedFile, "count" | "sizeBytes"> {
  /** It is part of the declaration. Flags may change these and import's own, but none that was made by hand. */
  isDeclared: boolean;
  /** The store has it with these settings, and it stays while the records are written. */
  isKept: boolean;
}

/** NAME.LABEL, as far as the rules for file names allow. */
function stemOf(file: string, label: string): string {
  return `${file}.${label.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, "_")}`;
}

/** Whether it has the name that import gives. Under another name, its settings may be as they are on purpose. */
export function isImported(index: Pick<ListedFile, "file" | "kind" | "source">): boolean {
  const label = index.kind === "text" ? "text" : indexedFieldsOf(index).join("_");
  return isNamedAfter(index.file, stemOf(index.source?.file ?? "", label));
}

function servesKey(index: ListedFile, key: string[] | undefined): boolean {
  const isPlain = index.valueType === "any" && !index.ignoreCase && !index.ignoreAccents;
  return isPlain && index.unique === true && isDeepStrictEqual(indexedFieldsOf(index), key);
}

/** `serving` names those of the file's definition, in its order. None is kept if the file is made anew. */
export function presentIndexes(
  stored: ListedFile[],
  { file, key, version }: ListedFile,
  serving: string[],
  isNew: boolean,
): PlannedIndex[] {
  const placeOf = (index: ListedFile): number => serving.indexOf(index.file);
  return stored
    .toSorted((left, right) => placeOf(left) - placeOf(right))
    .flatMap((index) => {
      // Up to 0.3.0 import gave an index the type of its values, which new ones may not fit. A program may have declared that type.
      if (isImported(index) && soleTypeOf(index) && !(version && placeOf(index) >= 0)) {
        return { ...index, valueType: "any", maxLength: null, isDeclared: false, isKept: false };
      }
      // The key's index comes with the key.
      const isOfKey = servesKey(index, key);
      if (isOfKey && isNew && index.file.startsWith(`${file}-by-`)) return [];
      const isOwn = version ? placeOf(index) >= 0 : isImported(index) || index.kind === "trigram";
      return { ...index, isDeclared: isOwn && !isOfKey, isKept: !isNew };
    });
}

/** An index that the file has will do, whatever its name. `taken` are the names that a new one cannot have. */
export function withRequested(
  present: PlannedIndex[],
  { request, target, notify }: { request: Request; target: IndexOptions; notify: Notify },
  taken: string[],
): PlannedIndex[] {
  const { into: file, tokenizer, language, metric } = target;
  const plan = [...present];
  const ask = (kind: ListedFile["kind"], fields: string[], settings: Partial<ListedFile> = {}): void => {
    const ofKind = plan.filter((index) => index.kind === kind);
    const onFields = ofKind.filter((index) => isDeepStrictEqual(indexedFieldsOf(index), fields));
    if (onFields.some((index) => isDeepStrictEqual({ ...index, ...settings }, index))) return;
    // A file has one text index to search, so that one takes in the new fields.
    const similar = [...onFields, ...(kind === "text" ? ofKind : [])];
    const old = similar.find((index) => index.isDeclared) ?? similar.find(isImported);
    if (old) {
      const index = { ...old, ...settings, ...(kind === "text" && withTextFields(old, fields)) };
      if (isDeepStrictEqual(index, old)) return;
      plan[plan.indexOf(old)] = { ...index, isKept: false };
      notify(`The index "${old.file}" was built again, with what the flags ask for.`);
      return;
    }
    const used = [...taken, ...plan.map((index) => index.file)].map(collisionKey);
    const stem = stemOf(file, kind === "text" ? "text" : fields.join("_"));
    const name = kind === "trigram" ? "" : freeName(stem, (each) => used.includes(collisionKey(each)));
    const source = kind === "text" || fields.length > 1 ? { file, fields } : { file, field: fields[0] };
    plan.push({ file: name, kind, source, ...settings, isDeclared: true, isKept: false });
  };
  for (const fields of request.indexes) ask("index", fields);
  for (const field of request.vectors) ask("vector", [field], metric && { metric });
  if (request.text.length > 0)
    ask("text", request.text, { ...(tokenizer && { tokenizer }), ...(language && { language }) });
  for (const field of request.trigrams) ask("trigram", [field]);
  return plan;
}

function withTextFields(index: PlannedIndex, added: string[]): Pick<ListedFile, "source" | "weights"> {
  const fields = [...new Set([...indexedFieldsOf(index), ...added])];
  const source = index.source && { ...index.source, fields };
  return { source, weights: fields.map((_, at) => index.weights?.[at] ?? 1) };
}
