import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import type { Params } from "../../../protocol/methods.ts";
import type { Settings } from "../../files/schema/settings.ts";
import { ID_FIELD } from "../../files/values/field-path.ts";
import type { Declaration } from "../../store/declarations.ts";
import { checkFileName } from "../../store/file-names.ts";
import { checkField, checkFields, indexSettingsOf } from "./index-settings.ts";
import { textSettingsOf } from "./text.ts";
import { vectorSettingsOf } from "./vector.ts";

/** In a `where` these are not members of the record. */
const RESERVED_FIELDS = [ID_FIELD, "$or", "$not"];

/** The fields of a `key` parameter. */
export function keyFieldsOf(key: string | string[]): string[] {
  const fields = typeof key === "string" ? [checkField(key, "key")] : checkFields(key, "key");
  const reserved = fields.find((field) => RESERVED_FIELDS.includes(field));
  if (reserved) throw invalidParameter("key", `must name members of the record, which "${reserved}" is not`);
  return fields;
}

/** The indexes come in this order: the key's, those of `indexes`, the text index, the vector index, and those of `trigrams`. */
export function declarationOf(params: Params<"vfile/define">): Declaration {
  const { file, version = 1 } = params;
  checkFileName(file);
  const key = params.key === undefined ? undefined : keyFieldsOf(params.key);
  const indexes: Settings[] = [];
  if (key) {
    const source = key.length === 1 ? { file, field: key[0] } : { file, fields: key };
    indexes.push(indexSettingsOf({ file, source, unique: true }));
  }
  for (const [position, item] of (params.indexes ?? []).entries()) {
    const parameter = `indexes[${position}]`;
    const { field, fields, ...settings }: Exclude<typeof item, string> =
      typeof item === "string" ? { field: checkField(item, parameter) } : item;
    indexes.push(within(parameter, () => indexSettingsOf({ file, source: { file, field, fields }, ...settings })));
  }
  if (params.text) {
    const { fields, ...settings } = params.text;
    indexes.push(within("text", () => textSettingsOf({ source: { file, fields }, ...settings })));
  }
  if (params.vector) {
    const { field, model: _model, ...settings } = params.vector;
    indexes.push(within("vector", () => vectorSettingsOf({ source: { file, field }, ...settings })));
  }
  for (const [position, field] of (params.trigrams ?? []).entries()) {
    indexes.push({ kind: "trigram", source: { file, field: checkField(field, `trigrams[${position}]`) } });
  }
  const model = params.vector?.model === undefined ? undefined : checkField(params.vector.model, "vector.model");
  return { file, key, version, indexes, model };
}

/** Makes an error about a create method's parameter name the member of the declaration that stands for it. */
function within(parameter: string, settingsOf: () => Settings): Settings {
  try {
    return settingsOf();
  } catch (error) {
    if (!(error instanceof ProtocolError) || error.details.field === undefined) throw error;
    const field = `${parameter}.${error.details.field.replace(/^source\./, "")}`;
    const message = error.message.replace(`"${error.details.field}"`, `"${field}"`).replaceAll("source.", "");
    throw new ProtocolError(error.name, message, { ...error.details, field });
  }
}
