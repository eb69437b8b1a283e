import type { cursorMethods } from "../../../protocol/methods/cursor.ts";
import type { Params, Result } from "../../../protocol/methods.ts";
import type { IndexEntry } from "../../../protocol/schemas.ts";
import { fetchFrom, type Move, moves, type Place, pairAt } from "../../files/index-file/cursor.ts";
import { pairsOf } from "../../files/index-file/index-file.ts";
import { checkValue } from "../../files/index-file/selection.ts";
import { readableIndex } from "../../files/indexes/memory-index.ts";
import type { Pairs } from "../../files/pairs/pairs.ts";
import { ofKind } from "../../files/schema/file-version.ts";
import type { Task } from "../../storage/task.ts";
import type { CallContext } from "../session/call-context.ts";
import { type CursorHandle, unknownHandle } from "../session/session-state.ts";
import type { Handlers } from "./handler.ts";

type Position = Result<"cursor/current">;

const NOWHERE: Position = { lr: 0, value: null };

function handleOf(cursor: number, context: CallContext): CursorHandle {
  const { session } = context;
  const handle = session.state.handle(cursor, "cursor");
  if (!session.hasEnded(handle, context.files(null))) return handle;
  throw unknownHandle(
    "cursor",
    cursor,
    handle.snapshot === undefined ? `"${handle.file}" was deleted.` : "Its snapshot was closed.",
  );
}

function* pairsUnder(handle: CursorHandle, context: CallContext): Task<Pairs> {
  const files = context.files(handle.snapshot ?? null);
  return pairsOf(yield* readableIndex(files, ofKind(files.get(handle.file), "index")));
}

function stand(cursor: number, handle: CursorHandle, place: Place, context: CallContext): void {
  const { kind, file, fileId, snapshot } = handle;
  context.session.state.set(cursor, { kind, file, fileId, snapshot, place });
}

function* go(cursor: number, move: Move, context: CallContext): Task<Position> {
  const handle = handleOf(cursor, context);
  const place = move(yield* pairsUnder(handle, context), handle.place);
  stand(cursor, handle, place, context);
  return place ?? NOWHERE;
}

function* fetch({ cursor, count, reverse = false }: Params<"cursor/fetch">, context: CallContext): Task<IndexEntry[]> {
  const handle = handleOf(cursor, context);
  const { entries, place } = yield* fetchFrom(
    yield* pairsUnder(handle, context),
    handle.place,
    count,
    reverse,
    context.budget,
  );
  stand(cursor, handle, place, context);
  return entries;
}

export const cursorHandlers: Handlers<keyof typeof cursorMethods> = {
  "cursor/open"({ file, snapshot }, context) {
    const fileId = context.read({ file, snapshot }, "index").id;
    return context.session.addHandle({ kind: "cursor", file, fileId, snapshot: snapshot ?? context.defaultSnapshot });
  },
  "cursor/first": ({ cursor }, context) => go(cursor, moves.first, context),
  "cursor/last": ({ cursor }, context) => go(cursor, moves.last, context),
  "cursor/next": ({ cursor }, context) => go(cursor, moves.next, context),
  "cursor/prev": ({ cursor }, context) => go(cursor, moves.prev, context),
  "cursor/skipNext": ({ cursor }, context) => go(cursor, moves.skipNext, context),
  "cursor/skipPrev": ({ cursor }, context) => go(cursor, moves.skipPrev, context),
  "cursor/seek": ({ cursor, value }, context) =>
    go(cursor, (pairs) => pairs.seekExact(checkValue(pairs, value, "value")), context),
  "cursor/seekGe": ({ cursor, value, lr }, context) =>
    go(cursor, (pairs) => pairs.seek(checkValue(pairs, value, "value"), lr), context),
  "cursor/seekLe": ({ cursor, value }, context) =>
    go(cursor, (pairs) => pairs.at(pairs.rankPast(checkValue(pairs, value, "value")) - 1), context),
  *"cursor/current"({ cursor }, context) {
    const handle = handleOf(cursor, context);
    return pairAt(yield* pairsUnder(handle, context), handle.place) ?? NOWHERE;
  },
  "cursor/invalidate"({ cursor }, context) {
    stand(cursor, handleOf(cursor, context), undefined, context);
    return null;
  },
  "cursor/close"({ cursor }, context) {
    handleOf(cursor, context);
    context.session.state.set(cursor, null);
    return null;
  },
  "cursor/fetch": fetch,
  *"cursor/fetchColumns"(params, context) {
    const entries = yield* fetch(params, context);
    return { lrs: entries.map((entry) => entry.lr), values: entries.map((entry) => entry.value) };
  },
};
