import type { Connection } from "./connection.ts";
import { type ListedFile, soleTypeOf } from "./listed-files.ts";

/** The one type of an index's values, if they have one. An untyped index keeps each type together, so its ends tell. */
export async function heldTypeOf(
  connection: Connection,
  index: ListedFile,
  snapshot?: number,
): Promise<"text" | "number" | undefined> {
  if (index.valueType !== "any" || index.source?.fields) return soleTypeOf(index);
  const scan = { file: index.file, snapshot, limit: 1 };
  const [first] = await connection.call("index/scan", scan);
  const [last] = await connection.call("index/scan", { ...scan, reverse: true });
  const areBoth = (type: string): boolean => typeof first?.value === type && typeof last?.value === type;
  if (areBoth("string")) return "text";
  return areBoth("number") ? "number" : undefined;
}
