import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import { limits } from "../../../protocol/limits.ts";
import type { indexMethods } from "../../../protocol/methods/index.ts";
import type { Params, Result } from "../../../protocol/methods.ts";
import type { Match } from "../../../protocol/schemas.ts";
import type { FileVersion } from "../../files/file-version.ts";
import { forEachItem } from "../../files/for-each-item.ts";
import { IndexFile } from "../../files/index-file.ts";
import type { PairTree } from "../../files/pair-tree.ts";
import { EVERYTHING, pageOf } from "../../files/ranges.ts";
import { checkValue, requireStrings, selectChecked } from "../../files/selection.ts";
import type { IndexSettings } from "../../files/settings.ts";
import type { Task } from "../../storage/task.ts";
import { checkFileName } from "../../store/file-names.ts";
import type { CallContext, FileParams } from "../session/call-context.ts";
import { create } from "./files.ts";
import type { Handlers } from "./handler.ts";

const SUBSTRING_CONDITIONS = { ST: "startsWith", EN: "endsWith", CO: "contains" } as const;

const reading = (params: FileParams, context: CallContext): IndexFile => new IndexFile(context.read(params, "index"));

function editing({ file }: FileParams, context: CallContext): IndexFile {
  const { source } = context.read({ file }, "index").settings;
  if (!source) return new IndexFile(context.edit(file, "index"));
  throw new ProtocolError("ReadOnly", `"${file}" is bound to "${source.file}". Write to that file instead.`, { file });
}

function idsMeeting(pairs: PairTree, match: Match, context: CallContext): Task<number[]> {
  return pairs.collectIds(selectChecked(pairs, match), EVERYTHING, context.budget);
}

function settingsOf({ valueType, maxLength, source, unique, ignoreCase }: Params<"index/create">): IndexSettings {
  const hasLength = valueType === "string" || valueType === "bytes";
  if (maxLength !== undefined && !hasLength)
    throw invalidParameter("maxLength", "is only for string and bytes indexes");
  if (ignoreCase && valueType !== "string") throw invalidParameter("ignoreCase", "is only for string indexes");
  if (source) checkFileName(source.file, "source.file");
  if (source && (source.field === "" || Buffer.byteLength(source.field) > limits.keyBytes)) {
    throw invalidParameter("source.field", `must be from 1 to ${limits.keyBytes} bytes long`);
  }
  return {
    kind: "index",
    valueType,
    maxLength: hasLength ? (maxLength ?? limits.keyBytes) : null,
    ...(source && { source: { file: source.file, field: source.field } }),
    ...(unique && { unique }),
    ...(ignoreCase && { ignoreCase }),
  };
}

export function indexInfo({ name, settings, count }: FileVersion<IndexSettings>): Result<"index/info"> {
  const { kind: _kind, ...shown } = settings;
  return { file: name, ...shown, entryCount: count };
}

export const indexHandlers: Handlers<keyof typeof indexMethods> = {
  *"index/create"(params, context) {
    return indexInfo(yield* create(params, settingsOf(params), context));
  },
  "index/info": (params, context) => indexInfo(context.read(params, "index")),
  "index/levels": (params, context) => Math.max(1, reading(params, context).pairs.tree.height),

  "index/insert"(params, context) {
    const index = editing(params, context);
    return index.insert(params.lr, checkValue(index.pairs, params.value, "value"));
  },
  *"index/insertMany"(params, context) {
    const index = editing(params, context);
    const before = index.version.count;
    yield* forEachItem(params.entries, (entry) => index.insert(entry[0], checkValue(index.pairs, entry[1], "entries")));
    return index.version.count - before;
  },
  "index/delete"(params, context) {
    const index = editing(params, context);
    const value = checkValue(index.pairs, params.value, "value");
    return params.lr === 0 ? index.removeValue(value) : Number(index.remove(params.lr, value));
  },

  *"index/findLr"(params, context) {
    const value = yield* reading(params, context).findLr(params.lr);
    return { found: value !== undefined, value: value ?? null };
  },
  "index/getValues"(params, context) {
    const { pairs } = reading(params, context);
    const match = params.cond === "EX" ? {} : { [params.cond.toLowerCase()]: checkValue(pairs, params.value, "value") };
    return idsMeeting(pairs, match, context);
  },
  "index/getRange"(params, context) {
    const { pairs } = reading(params, context);
    const { lowCond, highCond } = params;
    const low = checkValue(pairs, params.low, "low");
    const high = checkValue(pairs, params.high, "high");
    if ((lowCond !== "GE" && lowCond !== "GT") || (highCond !== "LE" && highCond !== "LT")) return [];
    return idsMeeting(pairs, { [lowCond.toLowerCase()]: low, [highCond.toLowerCase()]: high }, context);
  },
  "index/getSubstring"(params, context) {
    const { pairs } = reading(params, context);
    requireStrings(pairs, "A substring search");
    return idsMeeting(pairs, { [SUBSTRING_CONDITIONS[params.cond]]: params.value }, context);
  },
  "index/getSubstringAt"(params, context) {
    const index = reading(params, context);
    return index.pairs.collectIds(index.selectAtPosition(params.value, params.position), EVERYTHING, context.budget);
  },

  "index/scan"(params, context) {
    const { pairs } = reading(params, context);
    return pairs.collectEntries(selectChecked(pairs, params.match), pageOf(params), context.budget);
  },
  "index/count"(params, context) {
    const { pairs } = reading(params, context);
    return pairs.count(selectChecked(pairs, params.match));
  },
  "index/rank"(params, context) {
    const { pairs } = reading(params, context);
    return pairs.rankOf(checkValue(pairs, params.value, "value"));
  },
};
