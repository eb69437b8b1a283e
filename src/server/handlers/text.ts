import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import { DEFAULT_TEXT_LIMIT, limits, MAX_TEXT_QUERY_CHARACTERS } from "../../../protocol/limits.ts";
import type { textMethods } from "../../../protocol/methods/text.ts";
import type { Params, Result } from "../../../protocol/methods.ts";
import { RecordFile } from "../../files/record-file/record-file.ts";
import { RecordReader } from "../../files/record-file/record-reader.ts";
import { RecordView } from "../../files/record-file/record-view.ts";
import { type FileVersion, ofKind } from "../../files/schema/file-version.ts";
import { isWeight, MAX_TEXT_FIELDS, MAX_WEIGHT, type TextSettings } from "../../files/schema/text-settings.ts";
import { parseQuery } from "../../files/text/search/clauses.ts";
import { restrictionOf } from "../../files/text/search/restriction.ts";
import { snippetOf } from "../../files/text/search/snippet.ts";
import { TextSearch } from "../../files/text/search/text-search.ts";
import { skipCodePoints } from "../../files/values/unicode.ts";
import type { Task } from "../../storage/task.ts";
import { checkFileName } from "../../store/file-names.ts";
import type { CallContext } from "../session/call-context.ts";
import { RecordList } from "../wire/record-list.ts";
import { create } from "./files.ts";
import type { Handlers } from "./handler.ts";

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
  const { kind: _kind, ...shown } = settings;
  return { file: name, ...shown, recordCount: count };
}

function* searchOf(params: Params<"text/count">, context: CallContext): Task<TextSearch> {
  const { file, query, mode, prefix = false, where } = params;
  if (skipCodePoints(query, MAX_TEXT_QUERY_CHARACTERS)) {
    const message = `The query for "${file}" is over the query limit of ${MAX_TEXT_QUERY_CHARACTERS} characters. Shorten it.`;
    throw new ProtocolError("LimitExceeded", message, { file, field: "query", limit: "query" });
  }
  const version = context.read(params, "text");
  const { source, tokenizer } = version.settings;
  const files = context.files(params.snapshot);
  const records = new RecordReader(new RecordFile(ofKind(files.get(source.file), "vfile")));
  return new TextSearch(version, records, {
    clauses: parseQuery(query, tokenizer, prefix),
    needsAll: mode !== "any",
    restriction: where && (yield* restrictionOf(files, records, where)),
  });
}

export const textHandlers: Handlers<keyof typeof textMethods> = {
  *"text/create"(params, context) {
    return textInfo(yield* create(params, textSettingsOf(params), context));
  },
  "text/info": (params, context) => textInfo(context.read(params, "text")),
  *"text/count"(params, context) {
    return yield* (yield* searchOf(params, context)).count();
  },
  *"text/search"(params, context) {
    const { offset = 0, limit = DEFAULT_TEXT_LIMIT } = params;
    const search = yield* searchOf(params, context);
    const { records, question, words } = search;
    const view = new RecordView(records, params.select);
    const list = new RecordList(context.budget);
    for (const { rid, score } of yield* search.page(offset, limit, context.budget)) {
      const snippet = params.snippet
        ? yield* snippetOf(yield* records.read(rid).parse(), question.clauses, words)
        : undefined;
      list.addEntry(rid, yield* view.json(rid), { score, snippet });
    }
    return list.finish();
  },
};
