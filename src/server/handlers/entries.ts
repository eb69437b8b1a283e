import type { Include } from "../../../protocol/schemas.ts";
import { join } from "../../files/query/include.ts";
import { WorkingMemory } from "../../files/query/working-memory.ts";
import { BlockReader } from "../../files/record-file/block-reader.ts";
import { RecordFile } from "../../files/record-file/record-file.ts";
import { ofKind } from "../../files/schema/file-version.ts";
import { ID_FIELD } from "../../files/values/field-path.ts";
import { Omission, Projection } from "../../files/values/projection.ts";
import type { Task } from "../../storage/task.ts";
import type { CallContext } from "../session/call-context.ts";
import { type EntryForm, type Hit, type Inclusion, ridOf, writeEntries } from "../wire/entries.ts";
import type { JsonBytes } from "../wire/json-bytes.ts";

const SHORTEST_ENTRY_BYTES = '{"rid":1,"record":0}'.length;

/** The parameters that say what the entries of a query or a search hold. */
export interface EntryParams {
  select?: readonly string[];
  /** Without `select`, the one field to leave out. */
  omit?: string;
  include?: Record<string, Include>;
  snapshot?: number;
  isPacked?: boolean;
}

/** Each entry has its id anyway. */
function projectionOf(select: readonly string[] | undefined): Projection | undefined {
  return select && new Projection(select.filter((field) => field !== ID_FIELD));
}

export function* answerEntries(
  params: EntryParams,
  reader: BlockReader,
  hits: readonly Hit[],
  context: CallContext,
): Task<JsonBytes> {
  return yield* writeEntries(reader, hits, yield* formOf(params, reader, hits, context), context.budget);
}

export function* formOf(
  params: EntryParams,
  reader: BlockReader,
  hits: readonly Hit[],
  context: CallContext,
): Task<EntryForm> {
  const { select, omit, isPacked } = params;
  const inclusions = params.include && (yield* joinAll(params, reader, hits, context));
  const projection = projectionOf(select) ?? (omit === undefined ? undefined : new Omission([omit]));
  return { projection, isPacked, inclusions };
}

/** It finds only ids. An entry's records are read when it is written, so those of a page are never held together. */
function* joinAll(
  { include = {}, snapshot }: EntryParams,
  reader: BlockReader,
  hits: readonly Hit[],
  context: CallContext,
): Task<Inclusion[]> {
  const files = context.files(snapshot);
  let leastBytes = 0;
  const expectBytes = (bytes: number): void => {
    leastBytes += bytes;
    context.budget.check(leastBytes);
  };
  expectBytes(hits.length * (SHORTEST_ENTRY_BYTES + ',"included":{}'.length));
  for (const name in include) expectBytes(hits.length * (name.length + '"":[],'.length));
  const entries = {
    reader,
    ids: hits.map(ridOf),
    expect: (count: number) => expectBytes(count * SHORTEST_ENTRY_BYTES),
  };
  const memory = new WorkingMemory();
  const readers = new Map<string, BlockReader>();
  const inclusions: Inclusion[] = [];
  for (const [name, asked] of Object.entries(include)) {
    const { file, select } = asked;
    const { fields, lists } = yield* join(files, entries, name, asked, memory);
    const theirs = readers.get(file) ?? new BlockReader(new RecordFile(ofKind(files.get(file), "vfile")));
    readers.set(file, theirs);
    inclusions.push({ name, reader: theirs, projection: projectionOf(select && [...select, ...fields]), lists });
  }
  return inclusions;
}
