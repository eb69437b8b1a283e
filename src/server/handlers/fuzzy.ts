import { ProtocolError } from "../../../protocol/errors.ts";
import { DEFAULT_FUZZY_LIMIT } from "../../../protocol/limits.ts";
import type { fuzzyMethods } from "../../../protocol/methods/fuzzy.ts";
import type { Params, Result } from "../../../protocol/methods.ts";
import { Matcher } from "../../files/fuzzy/matcher.ts";
import { FuzzyRanking } from "../../files/fuzzy/record-search.ts";
import { bestValues, holdsStrings, pairsWith, type Search } from "../../files/fuzzy/value-search.ts";
import { pairsOf } from "../../files/index-file/index-file.ts";
import { readableIndex } from "../../files/indexes/memory-index.ts";
import { KeyFile } from "../../files/key-file/key-file.ts";
import { Matches } from "../../files/query/matches.ts";
import { Boosts } from "../../files/ranking/boosts.ts";
import { pageOf } from "../../files/ranking/page.ts";
import { BlockReader } from "../../files/record-file/block-reader.ts";
import { RecordFile } from "../../files/record-file/record-file.ts";
import { isPauseDue, TREE_STEP_COST } from "../../files/work/pacing.ts";
import type { CallContext } from "../session/call-context.ts";
import { answerEntries } from "./entries.ts";
import type { Handlers } from "./handler.ts";

function searchFor({ query, typos }: Params<"key/fuzzy">, { session, budget }: CallContext): Search {
  return { matcher: new Matcher(query, typos), cache: session.host.fuzzyCache, budget };
}

export const fuzzyHandlers: Handlers<keyof typeof fuzzyMethods> = {
  *"vfile/fuzzy"(params, context) {
    const { field, where, boost, per, offset = 0, limit = DEFAULT_FUZZY_LIMIT } = params;
    const search = searchFor(params, context);
    const reader = new BlockReader(new RecordFile(context.read(params, "vfile")));
    reader.file.requireJson("A fuzzy search");
    const files = context.files(params.snapshot);
    const ranking = new FuzzyRanking(search, files, reader, field, where && (yield* Matches.of(files, reader, where)));
    const boosts = boost && (yield* Boosts.of(boost, files, reader));
    const hits = [];
    for (const match of yield* pageOf(ranking, { offset, limit, where, boosts, per }, reader)) {
      const { score, ranges } = yield* search.matcher.describe(match);
      context.budget.spend(0, 1 + ranges.length);
      hits.push({ rid: match.rid, value: match.value, score: boosts?.scoreOf(match) ?? score, ranges });
    }
    return yield* answerEntries(params, reader, hits, context);
  },

  *"index/fuzzy"(params, context) {
    const { file, limit = DEFAULT_FUZZY_LIMIT } = params;
    const search = searchFor(params, context);
    const version = yield* readableIndex(context.files(params.snapshot), context.read(params, "index"));
    const pairs = pairsOf(version);
    if (!holdsStrings(pairs)) {
      const message = `A fuzzy search needs an index of single strings, and "${file}" is not one. Ask for a value or a range instead.`;
      throw new ProtocolError("WrongFileKind", message, { file });
    }
    const hits: Result<"index/fuzzy"> = [];
    for (const match of yield* bestValues(search, { version, pairs }, limit)) {
      const { value } = match;
      context.budget.spendOnEntries([match]);
      hits.push({
        value,
        count: yield* pairs.count(pairsWith(pairs, value)),
        ...(yield* search.matcher.describe(match)),
      });
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
    }
    return hits;
  },

  *"key/fuzzy"(params, context) {
    const { limit = DEFAULT_FUZZY_LIMIT } = params;
    const search = searchFor(params, context);
    const version = context.read(params, "key");
    const hits: Result<"key/fuzzy"> = [];
    for (const match of yield* bestValues(search, { version, pairs: new KeyFile(version).keys }, limit)) {
      context.budget.spendOnEntries([match]);
      hits.push({ key: match.value, ...(yield* search.matcher.describe(match)) });
    }
    return hits;
  },
};
