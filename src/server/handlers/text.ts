import { invalidParameter } from "../../../protocol/errors.ts";
import { limits } from "../../../protocol/limits.ts";
import type { textMethods } from "../../../protocol/methods/text.ts";
import type { Params, Result } from "../../../protocol/methods.ts";
import type { FileVersion } from "../../files/schema/file-version.ts";
import { asAsked } from "../../files/schema/settings.ts";
import { isWeight, MAX_TEXT_FIELDS, MAX_WEIGHT, type TextSettings } from "../../files/schema/text-settings.ts";
import { checkFileName } from "../../store/file-names.ts";
import { create } from "./files.ts";
import type { Handlers } from "./handler.ts";
import { answerSearch, countHits } from "./text-search.ts";

type TextParams = Pick<Params<"text/create">, "source" | "weights" | "tokenizer" | "language">;

/** `names` are those that errors give to the parameters. */
export function textSettingsOf(
  { source: { file, fields }, weights, tokenizer = "words", language }: TextParams,
  names = { fields: "source.fields", weights: "weights" },
): TextSettings {
  checkFileName(file, "source.file");
  if (fields.length < 1 || fields.length > MAX_TEXT_FIELDS || new Set(fields).size < fields.length) {
    throw invalidParameter(names.fields, `must have from 1 to ${MAX_TEXT_FIELDS} different fields`);
  }
  for (const [number, field] of fields.entries()) {
    if (field !== "" && Buffer.byteLength(field) <= limits.keyBytes) continue;
    throw invalidParameter(`${names.fields}[${number}]`, `must be from 1 to ${limits.keyBytes} bytes long`);
  }
  if (weights && weights.length !== fields.length)
    throw invalidParameter(names.weights, "must have one for each field");
  const unfit = weights?.findIndex((weight) => !isWeight(weight)) ?? -1;
  if (unfit >= 0) throw invalidParameter(`${names.weights}[${unfit}]`, `must be from 0 to ${MAX_WEIGHT}`);
  const source = { file, fields };
  return { kind: "text", source, weights: weights ?? fields.map(() => 1), tokenizer, ...(language && { language }) };
}

export function textInfo({ name, settings, count }: FileVersion<TextSettings>): Result<"text/info"> {
  const { kind: _kind, ...shown } = asAsked(settings);
  return { file: name, ...shown, recordCount: count };
}

export const textHandlers: Handlers<keyof typeof textMethods> = {
  *"text/create"(params, context) {
    return textInfo(yield* create(params, textSettingsOf(params), context));
  },
  "text/info": (params, context) => textInfo(context.read(params, "text")),
  "text/count": countHits,
  "text/search": answerSearch,
};
