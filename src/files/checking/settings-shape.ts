import {
  type Definition,
  fieldsOf,
  type IndexSettings,
  type Settings,
  schemaOf,
  sourceOf,
} from "../schema/settings.ts";
import { codecFor } from "../values/codecs.ts";

/** Whether settings read from disk are ones that the engine could have written. It may also throw if they are not. */
export function areSettings(settings: Settings): boolean {
  if (settings.kind === "key") {
    const { keyLength, recsPerKey } = settings;
    return Number.isSafeInteger(keyLength) && keyLength >= 0 && ["one", "many"].includes(recsPerKey);
  }
  if (settings.kind === "vfile") {
    const { encoding, definition, layout } = settings;
    if (layout !== undefined && (layout !== "columns" || encoding !== "json")) return false;
    if (definition !== undefined) return encoding === "json" && isDefinition(definition);
    return ["bytes", "text", "json"].includes(encoding);
  }
  const source = sourceOf(settings);
  if (source !== undefined && typeof source.file !== "string") return false;
  return settings.kind === "index" ? areIndexSettings(settings) : schemaOf(settings).areSettings?.(settings) === true;
}

function isDefinition({ key, version, indexes, serving = [], vectors = [] }: Definition): boolean {
  const isKey = key === undefined || (areNames(key) && key.length > 0);
  const areVectors = vectors.every(({ field, model = "" }) => areNames([field, model]));
  return isKey && areVectors && Number.isSafeInteger(version) && version >= 0 && areNames(indexes) && areNames(serving);
}

function areNames(names: unknown): boolean {
  return Array.isArray(names) && names.every((name) => typeof name === "string");
}

function areIndexSettings(settings: IndexSettings): boolean {
  const { valueType, source, layout } = settings;
  const fields = fieldsOf(settings);
  if (source !== undefined && (fields.length === 0 || !fields.every((field) => typeof field === "string")))
    return false;
  if (layout !== undefined && (layout !== "runs" || source === undefined)) return false;
  if (valueType === "any") return layout === "runs";
  if (valueType !== "string" && (settings.ignoreCase || settings.ignoreAccents)) return false;
  return !(source && "fields" in source) && typeof codecFor(settings).expected === "string";
}
