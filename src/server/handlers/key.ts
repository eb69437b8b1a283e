import { limits } from "../../../protocol/limits.ts";
import type { keyMethods } from "../../../protocol/methods/key.ts";
import type { Result } from "../../../protocol/methods.ts";
import { selectChecked } from "../../files/index-file/selection.ts";
import { KeyFile, NO_ID } from "../../files/key-file/key-file.ts";
import { EVERYTHING, pageOf } from "../../files/pairs/ranges.ts";
import type { FileVersion } from "../../files/schema/file-version.ts";
import type { KeySettings } from "../../files/schema/settings.ts";
import { forEachItem } from "../../files/work/for-each-item.ts";
import { isPauseDue, TREE_STEP_COST } from "../../files/work/pacing.ts";
import type { CallContext, FileParams } from "../session/call-context.ts";
import { attach, create, detach } from "./files.ts";
import type { Handlers } from "./handler.ts";

const reading = (params: FileParams, context: CallContext): KeyFile => new KeyFile(context.read(params, "key"));
const editing = (params: FileParams, context: CallContext): KeyFile => new KeyFile(context.edit(params.file, "key"));

export function keyInfo({ name, settings, count }: FileVersion<KeySettings>): Result<"key/info"> {
  return { file: name, keyLength: settings.keyLength, recsPerKey: settings.recsPerKey, activeKeys: count };
}

export const keyHandlers: Handlers<keyof typeof keyMethods> = {
  *"key/create"(params, context) {
    const { recsPerKey, keyLength = limits.keyBytes } = params;
    return keyInfo(yield* create(params, { kind: "key", keyLength, recsPerKey }, context));
  },
  "key/attach": ({ file }, context) => keyInfo(attach(file, "key", context)),
  "key/info": (params, context) => keyInfo(context.read(params, "key")),
  "key/detach": ({ file }, context) => detach(file, "key", context),

  "key/exist": (params, context) => reading(params, context).getKeyId(params.key) !== NO_ID,
  "key/find": (params, context) => reading(params, context).find(params.key),
  "key/first": (params, context) => reading(params, context).keyAt(0),
  "key/last"(params, context) {
    const file = reading(params, context);
    return file.keyAt(file.version.count - 1);
  },
  "key/next"(params, context) {
    const file = reading(params, context);
    return file.keyAt(file.keys.rankPast(params.key));
  },
  "key/prev"(params, context) {
    const file = reading(params, context);
    return file.keyAt(file.keys.rankOf(params.key) - 1);
  },
  "key/getKeyId": (params, context) => reading(params, context).getKeyId(params.key),
  "key/getKey": (params, context) => reading(params, context).getKey(params.keyId),

  "key/insert": (params, context) => editing(params, context).insert(params.key, "key") !== NO_ID,
  "key/delete": (params, context) => editing(params, context).delete(params.key, params.ifEmpty ?? false),
  "key/change": (params, context) => editing(params, context).change(params.oldKey, params.newKey),

  "key/getRecIdCount"(params, context) {
    const file = reading(params, context);
    return file.recordIdCount(file.getKeyId(params.key));
  },
  "key/getRecId"(params, context) {
    const file = reading(params, context);
    return file.getRecordId(file.getKeyId(params.key), params.n ?? 1);
  },
  "key/getRecIds"(params, context) {
    const file = reading(params, context);
    const page = pageOf({ offset: params.offset, limit: params.limit ?? EVERYTHING.limit });
    return file.getRecordIds(file.getKeyId(params.key), page, context.budget);
  },
  "key/includeRecId"(params, context) {
    const file = editing(params, context);
    const keyId = file.getKeyId(params.key);
    if (keyId === NO_ID || !file.hasRoomFor(keyId)) return false;
    file.addRecordId(keyId, params.rid);
    return true;
  },
  "key/removeRecId"(params, context) {
    const file = editing(params, context);
    const keyId = file.getKeyId(params.key);
    if (keyId !== NO_ID) file.removeRecordId(keyId, params.rid);
    return keyId !== NO_ID;
  },
  *"key/includeMany"(params, context) {
    const file = editing(params, context);
    let added = 0;
    yield* forEachItem(params.entries, "entries", ([key, rid]) => {
      const existing = file.getKeyId(key);
      const keyId = existing === NO_ID ? file.insert(key, "entries") : existing;
      if (file.hasRoomFor(keyId) && file.addRecordId(keyId, rid)) added++;
    });
    return added;
  },

  *"key/scan"(params, context) {
    const file = reading(params, context);
    const pairs = yield* file.keys.collectEntries(
      yield* selectChecked(file.keys, params.match),
      pageOf(params),
      context.budget,
    );
    const entries: Result<"key/scan"> = [];
    for (const { lr: keyId, value } of pairs) {
      context.budget.spend('"recIdCount":0,'.length, 1);
      entries.push({ key: value as string, keyId, recIdCount: file.recordIdCount(keyId) });
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
    }
    return entries;
  },
  *"key/count"(params, context) {
    const { keys } = reading(params, context);
    return yield* keys.count(yield* selectChecked(keys, params.match));
  },
  "key/rank": (params, context) => reading(params, context).keys.rankOf(params.key),
};
