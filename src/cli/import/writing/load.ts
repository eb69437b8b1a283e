import { readdirSync } from "node:fs";
import { prepareParams } from "../../../server/handlers/run.ts";
import { type Connection, PROGRESS } from "../../access/connection.ts";
import { CommandError, describeFailure, InputError } from "../../terminal/failures.ts";
import { counted } from "../../terminal/text.ts";
import type { Input } from "../input/input.ts";
import type { Precedent, Row, Source } from "../source.ts";
import { findExisting, indexesOf, nameIndex, rebuiltIndex, type Target } from "./target.ts";

interface Job {
  input: Input;
  source: Source;
  target: Target;
  precedent: Precedent;
}

export interface Loaded {
  file: string;
  imported: number;
  recordCount: number;
  indexes: { file: string; field: string; valueType: string }[];
}

/** Writes everything in one transaction, and starts over if the store's owner leaves and takes that with it. */
export function load(connection: Connection, job: Job): Promise<Loaded> {
  return connection.repeatOn("Expired", () => inTransaction(connection, job.target, () => writeFile(connection, job)));
}

async function inTransaction(
  connection: Connection,
  { replace }: Target,
  work: () => Promise<Loaded>,
): Promise<Loaded> {
  await connection.call("transaction/begin", {});
  const loaded = await work().catch(async (error: unknown) => {
    // After any other failure the connection closes, which rolls back without waiting for an answer.
    if (describeFailure(error)?.name === "Expired") await connection.call("transaction/rollback", {});
    throw error;
  });
  await connection.call("transaction/commit", {}).catch((error: unknown) => {
    if (describeFailure(error)?.name !== "OutcomeUnknown") throw error;
    const advice = replace
      ? "Run it again."
      : `If sectord ls shows ${counted(loaded.recordCount, "record")} in "${loaded.file}", it was kept.`;
    throw new CommandError("OutcomeUnknown", `The commit was not answered: the import is whole or absent. ${advice}`);
  });
  return loaded;
}

async function writeFile(connection: Connection, { input, source, target, precedent }: Job): Promise<Loaded> {
  const file = target.into;
  await prepareFile(connection, source, target);
  await addIndexes(connection, source, file, precedent);
  input.activity = "Importing";
  let imported = 0;
  for await (const rows of source.batches()) {
    if (rows.length > 0) await append(connection, file, rows);
    imported += rows.length;
  }
  await input.checkUnchanged();
  const { recordCount } = await connection.call("vfile/info", { file });
  const indexes = indexesOf(await connection.list(), file);
  return {
    file,
    imported,
    recordCount,
    indexes: indexes.map((index) => ({ file: index.file, field: index.source.field, valueType: index.valueType })),
  };
}

async function prepareFile(connection: Connection, source: Source, target: Target): Promise<void> {
  const file = target.into;
  // Another program may have changed the store while the input was being checked.
  const files = await connection.list();
  const isReplacing = findExisting(files, target) !== undefined && target.replace;
  const dropped = isReplacing ? indexesOf(files, file) : [];
  for (const index of dropped) await connection.call("store/deleteFile", { file: index.file });
  if (isReplacing) await connection.call("store/deleteFile", { file });
  await connection.call("vfile/create", { file, encoding: "json", ifMissing: target.append });
  for (const index of dropped) await connection.call("index/create", rebuiltIndex(index, source));
}

/** Indexes come before the records, so that a value which one refuses can be traced to its line. */
async function addIndexes(connection: Connection, source: Source, file: string, precedent: Precedent): Promise<void> {
  for (const field of source.indexedFields) {
    const files = await connection.list();
    if (indexesOf(files, file).some((index) => index.source.field === field)) continue;
    const taken = [...files.map((listed) => listed.file), ...readdirSync(connection.directory)];
    const valueType = source.indexTypeOf(field) ?? (precedent.fields.get(field) === "number" ? "float64" : "string");
    const index = { file: nameIndex(file, field, taken), valueType, source: { file, field } };
    await connection.call("index/create", { ...index, ...PROGRESS });
  }
}

async function append(connection: Connection, file: string, rows: Row[]): Promise<void> {
  try {
    await connection.call("vfile/append", { file, records: rows.map((row) => row.record) });
  } catch (error) {
    const failure = describeFailure(error);
    const row = failure?.item === undefined ? rows.find((row) => !isWellFormed(file, row)) : rows[failure.item];
    if (!failure || !row) throw error;
    throw new InputError(failure.message.replace('Parameter "records"', "A record"), row.line);
  }
}

/** The check of parameters does not say which record it refused. */
function isWellFormed(file: string, { record }: Row): boolean {
  try {
    prepareParams("vfile/append", { file, records: [record] });
    return true;
  } catch {
    return false;
  }
}
