// Works out what `sectord grep` asks of the store, and reads the answer.

import { schemaOf } from "../../files/schema/settings.ts";
import { compileField } from "../../files/values/field-path.ts";
import type { Connection } from "../access/connection.ts";
import { indexedFieldsOf } from "../access/listed-files.ts";
import { readPages } from "../access/pages.ts";
import type { Print } from "../access/snapshot-output.ts";
import { allOf, matchesIn, parseConditions } from "../arguments/conditions.ts";
import { printJsonArray } from "../export/json.ts";
import { findName } from "../formats/field-names.ts";
import { RecordFields } from "../query/record-fields.ts";
import { UsageError } from "../terminal/failures.ts";
import { type Line, printCounts, printMatches } from "./output.ts";
import { withWholeLines } from "./whole-lines.ts";

export interface GrepOptions {
  fixedStrings?: boolean;
  ignoreCase?: boolean;
  wordRegexp?: boolean;
  context?: number;
  filesWithMatches?: boolean;
  count?: boolean;
  field?: string;
  pathField?: string;
  where?: string[];
  json?: boolean;
}

/** `hints` may explain why nothing matched. */
export async function runGrep(
  connection: Connection,
  snapshot: number,
  name: string,
  pattern: string,
  options: GrepOptions,
  print: Print,
): Promise<{ hasMatched: boolean; hints: string[] }> {
  const listed = await connection.open(name, snapshot);
  if (listed.kind !== "vfile" && listed.kind !== "trigram")
    throw new UsageError(`"${name}" is ${schemaOf(listed).name}. Name a record file, or a trigram index.`);
  if (pattern.includes("\n")) throw new UsageError("The pattern has a line break, and no line can have one.");
  const file = listed.source?.file ?? name;
  const { key } = await connection.open(file, snapshot);
  const fields = await RecordFields.read(connection, file, snapshot);
  const field =
    options.field === undefined ? (listed.source?.field ?? usualField(file, fields)) : fields.spelled(options.field);
  const pathField =
    options.pathField === undefined ? (findName("path", fields.known) ?? key?.[0]) : fields.spelled(options.pathField);
  const [unknownPath] =
    options.pathField === undefined
      ? []
      : await fields.explainAbsent(connection, { file, snapshot }, [pathField as string]);
  if (unknownPath) throw new UsageError(`${unknownPath} Name another after --path-field.`);
  const conditions = parseConditions(options.where ?? [], fields, {});
  const isByPath = options.filesWithMatches || options.count;
  const question = {
    file,
    snapshot,
    field,
    pattern,
    regex: !options.fixedStrings,
    ignoreCase: options.ignoreCase,
    wholeWord: options.wordRegexp,
    context: isByPath ? undefined : options.context || undefined,
    perRecord: options.filesWithMatches ? 1 : undefined,
    where: allOf(conditions),
    select: pathField === undefined ? [] : [pathField],
  };

  let hasMatched = false;
  async function* pages(): AsyncGenerator<Line[]> {
    const pathIn = compileField(pathField ?? "");
    for await (const page of readPages(connection, "vfile/grep", question)) {
      hasMatched = true;
      yield page.map((line) => ({ ...line, path: shownPath(pathIn(line.record)[0] ?? line.rid) }));
    }
  }
  if (isByPath) await printCounts(pages(), options, print);
  else if (options.json) await printJsonArray(pages(), print);
  else await printMatches(withWholeLines(pages(), connection, question), question.context !== undefined, print);
  const named = [field, ...matchesIn(question.where).map(([each]) => each)];
  return { hasMatched, hints: [...fields.explainUnknown(named), ...fields.explainMismatches(conditions)] };
}

function shownPath(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

function usualField(file: string, fields: RecordFields): string {
  const { indexes, known } = fields;
  const indexed = [...new Set(indexes.filter(({ kind }) => kind === "trigram").flatMap(indexedFieldsOf))];
  const field = indexed.length === 1 ? indexed[0] : findName("text", known);
  if (field !== undefined || known.length === 0) return field ?? "text";
  throw new UsageError(fields.askForField(file));
}
