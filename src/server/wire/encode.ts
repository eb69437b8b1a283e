import { isLarge, writeInPieces } from "../../files/values/write-json.ts";
import { runAtOnce } from "../../storage/task.ts";
import { type Json, JsonBytes } from "./json-bytes.ts";

/** A large value goes into buffers, off the heap. */
export function encodeJson(value: unknown): Json {
  if (value instanceof JsonBytes) return value;
  if (!isLarge(value)) return JSON.stringify(value);
  const json = new JsonBytes();
  runAtOnce(writeInPieces(value, json));
  return json;
}
