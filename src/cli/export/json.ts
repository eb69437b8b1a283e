import type { Print } from "../access/snapshot-output.ts";
import { stringifyExactJson } from "../formats/exact-json.ts";
import { fieldsOf } from "../formats/field-names.ts";
import { escapeControls } from "../terminal/text.ts";

/** A record's fields come in the order that a table gives them. */
export function jsonLine(entry: unknown): string {
  const json = stringifyExactJson(entry);
  if (!/^\{"\d/.test(json)) return json;
  const members = entry as Record<string, unknown>;
  return `{${fieldsOf(entry).map((field) => `${JSON.stringify(field)}:${stringifyExactJson(members[field])}`)}}`;
}

/** One array of all the pages' items. No page may be empty. */
export async function printJsonArray(pages: AsyncIterable<object[]>, print: Print): Promise<void> {
  let before = "[";
  for await (const page of pages) {
    await print(before + escapeControls(JSON.stringify(page).slice(1, -1)));
    before = ",";
  }
  await print(before === "[" ? "[]\n" : "]\n");
}
