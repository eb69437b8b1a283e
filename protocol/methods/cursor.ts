import { Type } from "@sinclair/typebox";
import { closedObject, method, snapshot } from "../method.ts";
import { amount, file, flag, id, ids, indexEntry, indexValue, integer, nothing, pageBounds } from "../schemas.ts";

const cursor = integer;
const value = indexValue;
const position = closedObject({ lr: amount, value: Type.Union([value, nothing]) }, "CursorPosition");
const page = { cursor, count: amount, reverse: Type.Optional(flag) };

export const cursorMethods = {
  "cursor/open": method("session", { file, snapshot }, id, {
    doc: "Opens a cursor on an index, at first invalid. A move that finds nothing answers `lr` 0 and leaves it invalid.",
  }),
  "cursor/first": method("session", { cursor }, position, {
    classic: "UsingCursorGetFirstLr",
    doc: "Goes to the first pair.",
  }),
  "cursor/last": method("session", { cursor }, position, {
    classic: "UsingCursorGetLastLr",
    doc: "Goes to the last pair.",
  }),
  "cursor/seek": method("session", { cursor, value }, position, {
    classic: "UsingCursorAndValueGetLr",
    doc: "Goes to the first pair with exactly this value.",
  }),
  "cursor/seekGe": method("session", { cursor, value, lr: Type.Optional(id) }, position, {
    classic: "UsingCursorAndGEValueGetLr",
    doc: "Goes to the first pair with this value or a higher one. With `lr`, to that pair or the next one.",
  }),
  "cursor/seekLe": method("session", { cursor, value }, position, {
    doc: "Goes to the last pair with this value or a lower one.",
  }),
  "cursor/next": method("session", { cursor }, position, {
    classic: "UsingCursorGetNextLr",
    doc: "Goes to the next pair.",
  }),
  "cursor/prev": method("session", { cursor }, position, {
    classic: "UsingCursorGetPrevLr",
    doc: "Goes to the previous pair.",
  }),
  "cursor/skipNext": method("session", { cursor }, position, {
    classic: "UsingCursorSkipAndGetNextLr",
    doc: "Goes to the first pair of the next value.",
  }),
  "cursor/skipPrev": method("session", { cursor }, position, {
    classic: "UsingCursorSkipAndGetPrevLr",
    doc: "Goes to the last pair of the previous value.",
  }),
  "cursor/current": method("session", { cursor }, position, {
    classic: "UsingCursorGetCurrLr",
    doc: "The cursor's pair. If that was deleted it answers `lr` 0, and the cursor stays in the gap.",
  }),
  "cursor/invalidate": method("session", { cursor }, nothing, {
    classic: "UsingCursorMakeCursorInvalid",
    doc: "Makes the cursor invalid.",
  }),
  "cursor/close": method("session", { cursor }, nothing, { doc: "Ends the cursor.", joinsTransaction: false }),
  "cursor/fetch": method("session", page, Type.Array(indexEntry), {
    doc: "Up to `count` pairs from the current one on; the cursor then stands on the pair after them. `[]` once invalid.",
  }),
  "cursor/fetchColumns": method(
    "session",
    { ...page, ...pageBounds },
    closedObject({ lrs: ids, values: Type.Array(value) }, "IndexColumns"),
    {
      doc: "As `cursor/fetch`, but answers two parallel arrays, which parse faster.",
    },
  ),
};
