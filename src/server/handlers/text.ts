import { invalidParameter } from "../../../protocol/errors.ts";
import { DEFAULT_TEXT_LIMIT, limits } from "../../../protocol/limits.ts";
import type { textMethods } from "../../../protocol/methods/text.ts";
import type { Params, Result } from "../../../protocol/methods.ts";
import { readableIndex } from "../../files/indexes/memory-index.ts";
import { Matches, sortIds } from "../../files/query/matches.ts";
import { BlockReader } from "../../files/record-file/block-reader.ts";
import { RecordFile } from "../../files/record-file/record-file.ts";
import { type FileVersion, ofKind } from "../../files/schema/file-version.ts";
import { asAsked } from "../../files/schema/settings.ts";
import { isWeight, MAX_TEXT_FIELDS, MAX_WEIGHT, type TextSettings } from "../../files/schema/text-settings.ts";
import { TextFields } from "../../files/text/fields.ts";
import { FUSION_DEPTH, fuse } from "../../files/text/search/fusion.ts";
import { queryOf } from "../../files/text/search/question.ts";
import { type Snippet, snippetOf } from "../../files/text/search/snippet.ts";
import { type Hit, TextSearch } from "../../files/text/search/text-search.ts";
import { nearest, queryVector } from "../../files/vector/nearest.ts";
import { isPauseDue } from "../../files/work/pacing.ts";
import { sortInSteps } from "../../files/work/sort-in-steps.ts";
import type { Task } from "../../storage/task.ts";
import { checkFileName } from "../../store/file-names.ts";
import type { CallContext } from "../session/call-context.ts";
import { answerEntries } from "./entries.ts";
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
  const { kind: _kind, ...shown } = asAsked(settings);
  return { file: name, ...shown, recordCount: count };
}

interface PreparedSearch {
  search: TextSearch;
  fields: TextFields;
  records: BlockReader;
  /** Of `where`. */
  matches: Matches | undefined;
}

function* prepare(params: Params<"text/count">, context: CallContext): Task<PreparedSearch> {
  const version = context.read(params, "text");
  const { source } = version.settings;
  const fields = new TextFields(version.settings);
  const query = queryOf(params, version.name, fields);
  const files = context.files(params.snapshot);
  const records = new BlockReader(new RecordFile(ofKind(files.get(source.file), "vfile")));
  const matches = params.where && (yield* Matches.of(files, records, params.where));
  const search = new TextSearch(yield* readableIndex(files, version), query, matches);
  return { search, fields, records, matches };
}

/** Best first: all that a page ending at `end` could show. */
function* rank(
  params: Params<"text/search">,
  prepared: PreparedSearch,
  end: number,
  context: CallContext,
): Task<Hit[]> {
  const { search, fields, records, matches } = prepared;
  const { similar, orderBy } = params;
  if (!similar) return yield* search.best(orderBy === undefined ? end : Number.POSITIVE_INFINITY, context.budget);

  const index = ofKind(context.files(params.snapshot).get(similar.file), "vector");
  const { file } = fields.settings.source;
  if (index.settings.source.file !== file) {
    throw invalidParameter(
      "similar.file",
      `must be a vector index on "${file}", not on "${index.settings.source.file}"`,
    );
  }
  const vector = queryVector(index, similar.vector, "similar.vector");
  const depth = Math.max(FUSION_DEPTH, end);
  const byWords = yield* search.best(depth, context.budget);
  return yield* fuse([byWords, yield* nearest(index, records, vector, depth, matches && (yield* matches.ids()))]);
}

function* pageOf(params: Params<"text/search">, prepared: PreparedSearch, context: CallContext): Task<Hit[]> {
  const { offset = 0, limit = DEFAULT_TEXT_LIMIT, orderBy } = params;
  const hits = yield* rank(params, prepared, offset + limit, context);
  if (orderBy === undefined) return hits.slice(offset, offset + limit);
  const scores = new Map<number, number>();
  for (const { rid, score } of hits) {
    scores.set(rid, score);
    if (isPauseDue(4)) yield;
  }
  const ids = yield* sortInSteps([...scores.keys()], (left, right) => left - right);
  const page = yield* sortIds(prepared.records, ids, orderBy, { offset, limit, reverse: false });
  return page.map((rid) => ({ rid, score: scores.get(rid) as number }));
}

export const textHandlers: Handlers<keyof typeof textMethods> = {
  *"text/create"(params, context) {
    return textInfo(yield* create(params, textSettingsOf(params), context));
  },
  "text/info": (params, context) => textInfo(context.read(params, "text")),
  *"text/count"(params, context) {
    return yield* (yield* prepare(params, context)).search.count();
  },
  *"text/search"(params, context) {
    const prepared = yield* prepare(params, context);
    const { search, fields, records } = prepared;
    const page: (Hit & { snippet?: Snippet })[] = yield* pageOf(params, prepared, context);
    for (const hit of params.snippet ? page : []) {
      hit.snippet = yield* snippetOf(yield* fields.read(records, hit.rid), yield* search.phrasesIn(hit.rid), fields);
    }
    return yield* answerEntries(params, records, page, context);
  },
};
