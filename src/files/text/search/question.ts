import { invalidParameter, ProtocolError } from "../../../../protocol/errors.ts";
import { MAX_TEXT_QUERY_CHARACTERS } from "../../../../protocol/limits.ts";
import type { Task } from "../../../storage/task.ts";
import { skipCodePoints } from "../../values/unicode.ts";
import type { TextFields } from "../fields.ts";
import type { TextQuery } from "../syntax/clauses.ts";
import { parseQuery, type QueryOptions } from "../syntax/parser.ts";

/** Checks a caller's question to the index `file`, and parses it. Errors put `path` before a parameter's name. */
export function queryOf(
  question: QueryOptions & { query: string },
  file: string,
  { settings, analyzer }: TextFields,
  path = "",
): Task<TextQuery> {
  const { query, fields } = question;
  const indexed = settings.source.fields;
  if (skipCodePoints(query, MAX_TEXT_QUERY_CHARACTERS)) {
    const message = `The query for "${file}" is over the query limit of ${MAX_TEXT_QUERY_CHARACTERS} characters. Shorten it.`;
    throw new ProtocolError("LimitExceeded", message, { file, field: `${path}query`, limit: "query" });
  }
  if (fields?.length === 0)
    throw invalidParameter(`${path}fields`, "must name a field. Leave it out to search them all");
  const unknown = fields?.findIndex((field) => !indexed.includes(field)) ?? -1;
  if (unknown < 0) return parseQuery(query, analyzer, settings, question);
  throw invalidParameter(`${path}fields[${unknown}]`, `must be one of the index's fields, ${JSON.stringify(indexed)}`);
}
