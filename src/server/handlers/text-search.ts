import { invalidParameter } from "../../../protocol/errors.ts";
import { DEFAULT_TEXT_LIMIT } from "../../../protocol/limits.ts";
import type { Params, Result } from "../../../protocol/methods.ts";
import type { Hit } from "../../files/candidates/hit.ts";
import { readableIndex } from "../../files/indexes/memory-index.ts";
import { Matches } from "../../files/query/matches.ts";
import { Boosts } from "../../files/ranking/boosts.ts";
import { type FusedHit, Fusion, HEAD, TEXT, VECTOR } from "../../files/ranking/fusion.ts";
import { pageOf, type Ranking } from "../../files/ranking/page.ts";
import { BlockReader } from "../../files/record-file/block-reader.ts";
import { RecordFile } from "../../files/record-file/record-file.ts";
import { type FileSet, ofKind } from "../../files/schema/file-version.ts";
import { TextFields } from "../../files/text/fields.ts";
import { queryOf } from "../../files/text/search/question.ts";
import { snippetOf } from "../../files/text/search/snippet.ts";
import { TextRanking } from "../../files/text/search/text-ranking.ts";
import { TextSearch } from "../../files/text/search/text-search.ts";
import { Nearest, queryVector } from "../../files/vector/nearest.ts";
import type { Task } from "../../storage/task.ts";
import type { CallContext } from "../session/call-context.ts";
import type { JsonBytes } from "../wire/json-bytes.ts";
import { answerEntries } from "./entries.ts";

type Similar = NonNullable<Params<"text/search">["similar"]>;
type TextHit = Omit<Result<"text/search">[number], "record">;

interface PreparedSearch {
  files: FileSet;
  search: TextSearch;
  fields: TextFields;
  records: BlockReader;
  /** Of `where`. */
  matches: Matches | undefined;
}

function* prepare(params: Params<"text/count">, context: CallContext): Task<PreparedSearch> {
  const version = context.read(params, "text");
  const fields = new TextFields(version.settings);
  const files = context.files(params.snapshot);
  const query = yield* queryOf(params, version.name, fields);
  const records = new BlockReader(new RecordFile(ofKind(files.get(version.settings.source.file), "vfile")));
  const matches = params.where && (yield* Matches.of(files, records, params.where));
  return { files, search: new TextSearch(yield* readableIndex(files, version), query), fields, records, matches };
}

function* vectorSideOf(
  similar: Similar,
  { files, search, records, matches }: PreparedSearch,
  context: CallContext,
): Task<Nearest> {
  const index = ofKind(files.get(similar.file), "vector");
  const [own, theirs] = [records.file.version.name, index.settings.source.file];
  if (theirs !== own) throw invalidParameter("similar.file", `must be a vector index on "${own}", not on "${theirs}"`);
  const vector = queryVector(index, similar.vector, "similar.vector");
  const among = matches && (yield* matches.ids());
  const scope = { among, except: yield* search.excludedIds(), minScore: similar.minScore };
  return new Nearest(index, records, vector, scope, context.budget);
}

export function* countHits(params: Params<"text/count">, context: CallContext): Task<number> {
  const { search, matches } = yield* prepare(params, context);
  return yield* search.count(matches);
}

export function* answerSearch(params: Params<"text/search">, context: CallContext): Task<JsonBytes> {
  const { where, boost, similar, orderBy, per, offset = 0, limit = DEFAULT_TEXT_LIMIT } = params;
  const prepared = yield* prepare(params, context);
  const { files, search, fields, records, matches } = prepared;
  const boosts = boost && (yield* Boosts.of(boost, files, records));
  // No boost lifts a hit with a typo over one without. In a hybrid search the vectors mix the two anyway.
  const laterTiers = similar ? { onlyBelow: HEAD } : { factor: boosts && boosts.lowest / boosts.highest };
  const byWords = new TextRanking(search, matches, context.budget, laterTiers);
  const byVector = similar && (yield* vectorSideOf(similar, prepared, context));
  // Without a floor every vector is a hit, and sorting them all would leave nothing of the search.
  const isOfHeads = orderBy !== undefined && similar?.minScore === undefined;
  const ranking: Ranking<Hit & Partial<FusedHit>> = byVector
    ? new Fusion(byWords, byVector, similar.weight, isOfHeads, context.budget)
    : byWords;
  const page = yield* pageOf(ranking, { offset, limit, where, boosts, orderBy, per }, records);

  const textParts = page.map(({ rid, score, parts }) => ({ rid, score: parts?.[TEXT] ?? score }));
  const shares = params.explain ? yield* byWords.explain(textParts) : undefined;
  const textScores = byVector && (yield* byWords.scoresOf(page));
  const hits: TextHit[] = [];
  for (const [place, found] of page.entries()) {
    const { rid, parts } = found;
    const hit: TextHit = { rid, score: boosts?.scoreOf(found) ?? found.score };
    if (params.snippet)
      hit.snippet = yield* snippetOf(yield* fields.read(records, rid), yield* search.phrasesIn(rid), fields);
    if (byVector) hit.scores = { text: textScores?.get(rid) ?? null, vector: (yield* byVector.scoreOf(rid)) ?? null };
    if (shares)
      hit.explanation = { words: shares[place], vector: parts?.[VECTOR], boosts: boosts?.appliedTo(found) ?? [] };
    hits.push(hit);
  }
  return yield* answerEntries(params, records, hits, context);
}
