import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Input } from "../../src/cli/import/input/input.ts";
import { surveyInput } from "../../src/cli/import/survey.ts";
import { NO_PRECEDENT } from "../../src/cli/import/writing/target.ts";
import { scratchDirectory } from "../support/scratch.ts";

/** What import makes of a file, without a process or a store. Notes and errors start with their line. */
export async function readInput(name, contents, { type = {}, stored = {}, ...flags } = {}) {
  const path = join(scratchDirectory(), name);
  writeFileSync(path, contents);
  const options = { index: [], text: [], quotes: true, type: new Map(Object.entries(type)), ...flags };
  const precedent = { ...NO_PRECEDENT, types: new Map(Object.entries(stored)) };
  const notes = [];
  const input = await Input.open(path);
  try {
    const notify = (message, line) => notes.push(`${line ?? ""}: ${message}`);
    const { source } = await surveyInput(input, path, options, precedent, notify);
    const records = [];
    for await (const rows of source.batches()) records.push(...rows.map((row) => row.record));
    return {
      records,
      notes: notes.join("\n"),
      filled: options.index.flatMap(source.fieldsNamed).filter(source.hasValues),
    };
  } catch (error) {
    if (error.name !== "BadInput") throw error;
    return { error: `${error.line ?? ""}: ${error.message}` };
  } finally {
    await input.close();
  }
}

export const latin1 = (text) => Buffer.from(text, "latin1");
