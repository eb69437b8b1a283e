import { ProtocolError } from "../../../protocol/errors.ts";
import type { indexMethods } from "../../../protocol/methods/index.ts";
import type { Result } from "../../../protocol/methods.ts";
import type { Match } from "../../../protocol/schemas.ts";
import { IndexFile, pairsOf } from "../../files/index-file/index-file.ts";
import { checkPart, checkValue, selectAtPosition, selectChecked } from "../../files/index-file/selection.ts";
import { readableIndex } from "../../files/indexes/memory-index.ts";
import type { Pairs } from "../../files/pairs/pairs.ts";
import { EVERYTHING, pageOf } from "../../files/pairs/ranges.ts";
import type { FileVersion } from "../../files/schema/file-version.ts";
import { asAsked, type IndexSettings } from "../../files/schema/settings.ts";
import { forEachItem } from "../../files/work/for-each-item.ts";
import type { Task } from "../../storage/task.ts";
import type { CallContext, FileParams } from "../session/call-context.ts";
import { create } from "./files.ts";
import type { Handlers } from "./handler.ts";
import { indexSettingsOf } from "./index-settings.ts";

const SUBSTRING_CONDITIONS = { ST: "startsWith", EN: "endsWith", CO: "contains" } as const;

function* reading(params: FileParams, context: CallContext): Task<Pairs> {
  return pairsOf(yield* readableIndex(context.files(params.snapshot), context.read(params, "index")));
}

function editing({ file }: FileParams, context: CallContext): IndexFile {
  const { source } = context.read({ file }, "index").settings;
  if (!source) return new IndexFile(context.edit(file, "index"));
  throw new ProtocolError("ReadOnly", `"${file}" is bound to "${source.file}". Write to that file instead.`, { file });
}

function* idsMeeting(pairs: Pairs, match: Match, context: CallContext): Task<number[]> {
  return yield* pairs.collectIds(yield* selectChecked(pairs, match), EVERYTHING, context.budget);
}

export function indexInfo({ name, settings, count }: FileVersion<IndexSettings>): Result<"index/info"> {
  const { kind: _kind, ...shown } = asAsked(settings);
  return { file: name, ...shown, entryCount: count };
}

export const indexHandlers: Handlers<keyof typeof indexMethods> = {
  *"index/create"(params, context) {
    return indexInfo(yield* create(params, indexSettingsOf(params), context));
  },
  "index/info": (params, context) => indexInfo(context.read(params, "index")),
  "index/levels": (params, context) => Math.max(1, context.read(params, "index").trees[0].height),

  "index/insert"(params, context) {
    const index = editing(params, context);
    return index.insert(params.lr, checkValue(index.pairs, params.value, "value"));
  },
  *"index/insertMany"(params, context) {
    const index = editing(params, context);
    const before = index.version.count;
    yield* forEachItem(params.entries, "entries", (entry) =>
      index.insert(entry[0], checkValue(index.pairs, entry[1], "entries")),
    );
    return index.version.count - before;
  },
  "index/delete"(params, context) {
    const index = editing(params, context);
    const value = checkValue(index.pairs, params.value, "value");
    return params.lr === 0 ? index.removeValue(value) : Number(index.remove(params.lr, value));
  },

  *"index/findLr"(params, context) {
    const pairs = yield* reading(params, context);
    for (const batch of pairs.batches({ ranges: [pairs.whole] })) {
      const entry = batch.find(({ lr }) => lr === params.lr);
      if (entry) return { found: true, value: entry.value };
      yield;
    }
    return { found: false, value: null };
  },
  *"index/getValues"(params, context) {
    const pairs = yield* reading(params, context);
    const match = params.cond === "EX" ? {} : { [params.cond.toLowerCase()]: checkValue(pairs, params.value, "value") };
    return yield* idsMeeting(pairs, match, context);
  },
  *"index/getRange"(params, context) {
    const pairs = yield* reading(params, context);
    const { lowCond, highCond } = params;
    const low = checkValue(pairs, params.low, "low");
    const high = checkValue(pairs, params.high, "high");
    if ((lowCond !== "GE" && lowCond !== "GT") || (highCond !== "LE" && highCond !== "LT")) return [];
    return yield* idsMeeting(pairs, { [lowCond.toLowerCase()]: low, [highCond.toLowerCase()]: high }, context);
  },
  *"index/getSubstring"(params, context) {
    const pairs = yield* reading(params, context);
    checkPart(pairs, params.value, "value");
    return yield* idsMeeting(pairs, { [SUBSTRING_CONDITIONS[params.cond]]: params.value }, context);
  },
  *"index/getSubstringAt"(params, context) {
    const pairs = yield* reading(params, context);
    return yield* pairs.collectIds(selectAtPosition(pairs, params.value, params.position), EVERYTHING, context.budget);
  },

  *"index/scan"(params, context) {
    const pairs = yield* reading(params, context);
    return yield* pairs.collectEntries(yield* selectChecked(pairs, params.match), pageOf(params), context.budget);
  },
  *"index/count"(params, context) {
    const pairs = yield* reading(params, context);
    return yield* pairs.count(yield* selectChecked(pairs, params.match));
  },
  *"index/rank"(params, context) {
    const pairs = yield* reading(params, context);
    return pairs.rankOf(checkValue(pairs, params.value, "value"));
  },
};
