import { readdirSync } from "node:fs";
import type { Connection } from "../../access/connection.ts";
import { indexedFieldsOf, indexesOf, type ListedFile } from "../../access/listed-files.ts";
import { listNames } from "../../formats/field-names.ts";
import { CommandError, describeFailure, InputError } from "../../terminal/failures.ts";
import { counted } from "../../terminal/text.ts";
import type { Input } from "../input/input.ts";
import type { Notify, Source } from "../source.ts";
import { declare, setDimensions } from "./indexes.ts";
import { keyCheckFor } from "./keys.ts";
import { isImported, presentIndexes, type Request, withRequested } from "./plan.ts";
import { appending, lineOfRecord, REPEATED_KEY, updating, writeRows } from "./rows.ts";
import { findExisting, isUpdate, keyAfter, type Target } from "./target.ts";

interface Job {
  input: Input;
  source: Source;
  target: Target;
  request: Request;
  notify: Notify;
}

export interface Loaded {
  file: string;
  imported: number;
  /** With --key, how many of those had a stored record's key. */
  updated?: number;
  recordCount: number;
  indexes: { file: string; field: string; fields: string[]; valueType: string }[];
}

/** Writes everything in one transaction, and starts over if the store's owner leaves and takes that with it. */
export function load(connection: Connection, job: Job): Promise<Loaded> {
  return connection.repeatOn("Expired", () => inTransaction(connection, job.target, () => writeFile(connection, job)));
}

async function inTransaction(
  connection: Connection,
  { append, replace, key }: Target,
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
    const advice =
      replace || (key && !append)
        ? "Run it again."
        : `If sectord ls shows ${counted(loaded.recordCount, "record")} in "${loaded.file}", it was kept.`;
    throw new CommandError("OutcomeUnknown", `The commit was not answered: the import is whole or absent. ${advice}`);
  });
  return loaded;
}

async function writeFile(connection: Connection, job: Job): Promise<Loaded> {
  const { input, source, target, request, notify } = job;
  const file = target.into;
  // Another program may have changed the store while the input was being checked.
  const files = await connection.list();
  const existing = findExisting(files, target);
  // Only a program gives a file a version. Its declaration and its ids outlast --replace.
  const isNew = !existing || (target.replace === true && !existing.version);
  const serving = isNew ? [] : (await connection.call("vfile/definition", { file })).indexes;
  const terms = { file, key: keyAfter(existing, request.key, isNew), version: existing?.version ?? 0 };
  const present = existing ? presentIndexes(indexesOf(files, file), existing, serving, isNew) : [];
  const taken = [...files.map((listed) => listed.file), ...readdirSync(connection.directory)];
  const plan = withRequested(present, job, taken);

  if (isNew) {
    // An index is built far sooner from all the records than one by one.
    if (existing) await connection.call("store/deleteFile", { file, withIndexes: true });
  } else {
    // One of a program's that changes is left to `define`, which knows whether it was made by hand.
    const outdated = plan.filter((index) => !index.isKept && isImported(index) && taken.includes(index.file));
    for (const index of outdated) await connection.call("store/deleteFile", { file: index.file });
  }
  await connection.call("vfile/create", { file, encoding: "json", ifMissing: !isNew });
  if (!isNew && target.replace) await connection.call("vfile/clear", { file });
  const kept = plan.filter((index) => index.isKept);
  if (!isNew && terms.key && !existing.key) {
    await declare(connection, terms, kept).catch((error: unknown) => {
      const { name, rid, holder } = describeFailure(error) ?? {};
      if (name !== "ExpectationFailed" || holder === undefined) throw error;
      const problem = `The stored records ${holder} and ${rid} are alike in ${listNames(request.key)}, so that cannot be the key`;
      throw new CommandError(name, `${problem}. Add a field to --key, or pass --replace.`, { file });
    });
  }

  input.activity = "Importing";
  const updates = !isNew && isUpdate(target);
  const checkKeys = await keyCheckFor(connection, file, request.key, source);
  const imported = await writeRows(source, checkKeys, (updates ? updating : appending)(connection, file));
  await input.checkUnchanged();

  await setDimensions(connection, file, plan, notify);
  await declare(connection, terms, plan).catch(async (error: unknown) => {
    const { rid, message = "", file: index = "" } = describeFailure(error) ?? {};
    if (rid === undefined || !isNew) throw error;
    const isKeyRefusal = request.key.length > 0 && !plan.some((planned) => planned.file === index);
    throw new InputError(isKeyRefusal ? REPEATED_KEY : message, await lineOfRecord(source, rid));
  });
  const { recordCount } = await connection.call("vfile/info", { file });
  const updated = updates ? imported - (recordCount - existing.count) : 0;
  const indexes = indexesOf(await connection.list(), file).map(describeIndex);
  return { file, imported, ...(target.key && { updated }), recordCount, indexes };
}

function describeIndex(index: ListedFile): Loaded["indexes"][number] {
  const fields = indexedFieldsOf(index);
  return { file: index.file, field: fields.join(","), fields, valueType: index.valueType ?? index.kind };
}
