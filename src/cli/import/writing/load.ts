import type { Connection } from "../../access/connection.ts";
import { indexedFieldsOf, indexesOf, type ListedFile } from "../../access/listed-files.ts";
import { CommandError, describeFailure, InputError } from "../../terminal/failures.ts";
import { counted } from "../../terminal/text.ts";
import type { Input } from "../input/input.ts";
import type { Row } from "../source.ts";
import { addIndexes, type IndexJob, isOutdated, isValueRefusal, mayWiden, rebuildIndex } from "./indexes.ts";
import { findExisting, type Target } from "./target.ts";
import { addTrigramIndexes } from "./trigrams.ts";

/** With some waiting, another process that owns the store is never idle, and gets its write turn back sooner. */
const MAX_UNANSWERED_BATCHES = 3;

interface Job extends IndexJob {
  input: Input;
}

export interface Loaded {
  file: string;
  imported: number;
  recordCount: number;
  indexes: { file: string; field: string; fields: string[]; valueType: string }[];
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

async function writeFile(connection: Connection, job: Job): Promise<Loaded> {
  const { input, source, target } = job;
  const file = target.into;
  // Another program may have changed the store while the input was being checked.
  const files = await connection.list();
  const existing = findExisting(files, target);
  if (target.replace && existing?.version !== undefined) {
    // Its key, version and indexes are a program's declaration, which a new file would lack.
    await connection.call("vfile/attach", { file });
    await connection.call("vfile/clear", { file });
    return writeFile(connection, { ...job, target: { ...target, replace: false, append: true } });
  }
  const isReplacing = existing !== undefined && target.replace;
  const indexes = indexesOf(files, file);
  // An index is built far sooner from all the records than one by one.
  const dropped = indexes.filter((index) => isReplacing || isOutdated(index, job));
  for (const index of dropped) await connection.call("store/deleteFile", { file: index.file });
  if (isReplacing) await connection.call("store/deleteFile", { file });
  await connection.call("vfile/create", { file, encoding: "json", ifMissing: target.append });

  // A batch that an index refuses is sent again, so no later one may be on its way.
  const maxUnanswered = indexes.length > dropped.length ? 1 : MAX_UNANSWERED_BATCHES;
  const append = async (rows: Row[]): Promise<void> => {
    try {
      await connection.call("vfile/append", { file, records: rows.map((row) => row.record) });
    } catch (error) {
      const failure = describeFailure(error);
      const strict = indexes.find((index) => index.file === failure?.file && mayWiden(index));
      if (strict && isValueRefusal(error)) {
        await connection.call("store/deleteFile", { file: strict.file });
        dropped.push(strict);
        return append(rows);
      }
      if (!failure || !(isValueRefusal(error) || failure.item !== undefined)) throw error;
      const row = rows.length === 1 ? rows[0] : rows[failure.item ?? -1];
      if (row)
        throw new InputError(
          failure.message.replace(/^(Parameter "records\[\d+\]"|The message)/, "The record"),
          row.line,
        );
      // A limit on the whole message does not say which record passed it.
      for (const single of rows) await append([single]);
      // They may have fitted one by one, but then behind later batches.
      if (maxUnanswered > 1) throw error;
    }
  };
  input.activity = "Importing";
  const imported = await appendAll(source.batches(), append, maxUnanswered);
  await input.checkUnchanged();

  for (const index of dropped) await rebuildIndex(connection, index, job);
  await addIndexes(connection, job);
  if (job.trigramFields.length > 0) await addTrigramIndexes(connection, file, job.trigramFields);
  const { recordCount } = await connection.call("vfile/info", { file });
  return { file, imported, recordCount, indexes: indexesOf(await connection.list(), file).map(describeIndex) };
}

async function appendAll(
  batches: AsyncIterable<Row[]>,
  append: (rows: Row[]) => Promise<void>,
  maxUnanswered: number,
): Promise<number> {
  let count = 0;
  const unanswered: Promise<void>[] = [];
  const awaitOldest = (): Promise<void> | undefined =>
    unanswered.shift()?.catch(async (error: unknown) => {
      // None may still be trying its records when the transaction ends.
      await Promise.allSettled(unanswered);
      throw error;
    });
  for await (const rows of batches) {
    if (rows.length === 0) continue;
    if (unanswered.length === maxUnanswered) await awaitOldest();
    const writing = append(rows);
    // A failure is thrown when its turn comes, and must not count as unhandled until then.
    writing.catch(() => {});
    unanswered.push(writing);
    count += rows.length;
  }
  while (unanswered.length > 0) await awaitOldest();
  return count;
}

function describeIndex(index: ListedFile): Loaded["indexes"][number] {
  const fields = indexedFieldsOf(index);
  return { file: index.file, field: fields.join(","), fields, valueType: index.valueType ?? index.kind };
}
