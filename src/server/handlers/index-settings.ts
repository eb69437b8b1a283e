import { invalidParameter } from "../../../protocol/errors.ts";
import { limits } from "../../../protocol/limits.ts";
import type { Params } from "../../../protocol/methods.ts";
import type { IndexSettings } from "../../files/schema/settings.ts";
import { checkFileName } from "../../store/file-names.ts";

type Creation = Params<"index/create">;

const MAX_COMPOUND_FIELDS = 16;

/** Throws if the parameters of `index/create` do not go together. */
export function indexSettingsOf(params: Creation): IndexSettings {
  const { valueType = "any", maxLength, unique, ignoreCase, ignoreAccents } = params;
  const source = params.source && checkSource(params.source);
  if (valueType === "any" && !source) {
    throw invalidParameter(
      "valueType",
      `${params.valueType ? 'must not be "any"' : "is missing"}, as there is no source`,
    );
  }
  if (valueType !== "any" && source && "fields" in source) {
    throw invalidParameter("valueType", "must be left out, because a compound index takes any values");
  }
  const hasLength = valueType === "string" || valueType === "bytes";
  if (maxLength !== undefined && !hasLength)
    throw invalidParameter("maxLength", "is only for string and bytes indexes");
  if ((ignoreCase || ignoreAccents) && valueType !== "string" && valueType !== "any") {
    throw invalidParameter(ignoreCase ? "ignoreCase" : "ignoreAccents", "is only for indexes that can hold strings");
  }
  return {
    kind: "index",
    valueType,
    maxLength: hasLength ? (maxLength ?? limits.keyBytes) : null,
    ...(source && { source, layout: "runs" }),
    ...(unique && { unique }),
    ...(ignoreCase && { ignoreCase }),
    ...(ignoreAccents && { ignoreAccents }),
  };
}

function checkSource({ file, field, fields }: NonNullable<Creation["source"]>): IndexSettings["source"] {
  checkFileName(file, "source.file");
  if (fields === undefined) {
    if (field === undefined) throw invalidParameter("source.field", "is missing. Give it, or a list in source.fields");
    return { file, field: checkField(field, "source.field") };
  }
  if (field !== undefined) throw invalidParameter("source.fields", "must not stand beside source.field");
  return { file, fields: checkFields(fields, "source.fields") };
}

export function checkFields(fields: string[], parameter: string): string[] {
  if (fields.length === 0 || fields.length > MAX_COMPOUND_FIELDS || new Set(fields).size < fields.length) {
    throw invalidParameter(parameter, `must be from 1 to ${MAX_COMPOUND_FIELDS} different fields`);
  }
  return fields.map((field, position) => checkField(field, `${parameter}[${position}]`));
}

export function checkField(field: string, parameter: string): string {
  if (field !== "" && Buffer.byteLength(field) <= limits.keyBytes) return field;
  throw invalidParameter(parameter, `must be from 1 to ${limits.keyBytes} bytes long`);
}
