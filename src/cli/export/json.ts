import { stringifyExactJson } from "../formats/exact-json.ts";
import { fieldsOf } from "../formats/field-names.ts";

/** A record's fields come in the order that a table gives them. */
export function jsonLine(entry: unknown): string {
  const json = stringifyExactJson(entry);
  if (!/^\{"\d/.test(json)) return json;
  const members = entry as Record<string, unknown>;
  return `{${fieldsOf(entry).map((field) => `${JSON.stringify(field)}:${stringifyExactJson(members[field])}`)}}`;
}
