// Refuses a row whose key is missing, or might miss the record that it means.

import { quoted } from "../../../../protocol/errors.ts";
import { RecordKey } from "../../../files/writing/record-key.ts";
import type { Connection } from "../../access/connection.ts";
import { isNumber } from "../../formats/numbers.ts";
import { InputError, shellWord } from "../../terminal/failures.ts";
import type { Row, Source } from "../source.ts";

/** A condition on order passes only values of its own type. */
const LOWEST = { text: "", number: -Number.MAX_VALUE };

export type KeyCheck = (rows: Row[]) => void;

export async function keyCheckFor(
  connection: Connection,
  file: string,
  key: string[],
  source: Source,
): Promise<KeyCheck> {
  const storedTypes = new Map(key.map((field) => [field, new Set<string>()]));
  for (const [field, types] of storedTypes) {
    for (const [type, ge] of Object.entries(LOWEST)) {
      if (await connection.call("vfile/count", { file, where: { [field]: { ge } } })) types.add(type);
    }
  }
  return (rows) => {
    for (const [field, types] of storedTypes) checkField(rows, field, types, source);
  };
}

function checkField(rows: Row[], field: string, storedTypes: Set<string>, { isTable }: Source): void {
  const part = new RecordKey([field]);
  for (const { record, line } of rows) {
    const value = part.findIn(record) ?? "";
    if (value === "")
      throw new InputError(`The key ${quoted(field)} must have a text, number or boolean, and has none here.`, line);
    // 7 and "7" are two keys, so the row would be added beside the record that it means.
    const [type, other] = typeof value === "number" ? ["number", "text"] : ["text", "number"];
    if (!storedTypes.has(other) || !isNumber(String(value))) continue;
    if (!storedTypes.has(type)) {
      const problem = `The key ${quoted(value)} has the type ${type}, and the stored ones ${other}`;
      throw new InputError(`${problem}. Pass --type ${shellWord(`${field}=${other}`)}, or --replace.`, line);
    }
    if (isTable)
      throw new InputError(
        `The stored keys are texts and numbers, and ${quoted(value)} may be either. Import JSON.`,
        line,
      );
  }
}
