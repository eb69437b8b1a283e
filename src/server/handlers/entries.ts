import type { Include } from "../../../protocol/schemas.ts";
import { join } from "../../files/query/include.ts";
import { WorkingMemory } from "../../files/query/working-memory.ts";
import type { BlockReader } from "../../files/record-file/block-reader.ts";
import { ID_FIELD } from "../../files/values/field-path.ts";
import { type Members, setMember } from "../../files/values/members.ts";
import { Projection } from "../../files/values/projection.ts";
import { costOfLength, isPauseDue } from "../../files/work/pacing.ts";
import type { Task } from "../../storage/task.ts";
import type { CallContext } from "../session/call-context.ts";
import { type Hit, writeEntries } from "../wire/entries.ts";
import type { JsonBytes } from "../wire/json-bytes.ts";

/** A parsed record takes about this many times the length of its JSON. */
const HEAP_BYTES_PER_BYTE = 4;

/** The parameters that say what the entries of a query or a search hold. */
export interface EntryParams {
  select?: readonly string[];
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
  if (params.include) hits = yield* withIncluded(params, reader, hits, context);
  return yield* writeEntries(
    reader,
    hits,
    { projection: projectionOf(params.select), isPacked: params.isPacked },
    context.budget,
  );
}

function* withIncluded(
  { include = {}, snapshot }: EntryParams,
  reader: BlockReader,
  hits: readonly Hit[],
  context: CallContext,
): Task<Hit[]> {
  const entries = hits.map((hit) => ({ ...(typeof hit === "number" ? { rid: hit } : hit), included: {} as Members }));
  const page = { reader, ids: entries.map(({ rid }) => rid) };
  const memory = new WorkingMemory();
  let bytes = 0;
  for (const [name, inclusion] of Object.entries(include)) {
    const joined = yield* join(context.files(snapshot), page, name, inclusion, memory);
    const projection = projectionOf(inclusion.select && [...inclusion.select, ...joined.order.fields]);
    for (const [position, ids] of joined.ids.entries()) {
      const list: unknown[] = [];
      for (const rid of ids) {
        const entry = { rid, record: yield* joined.reader.record(rid, projection) };
        const { length } = JSON.stringify(entry);
        bytes += length;
        context.budget.check(bytes);
        memory.hold(0, HEAP_BYTES_PER_BYTE * length, "Including", inclusion.file);
        list.push(entry);
        if (isPauseDue(costOfLength(length))) yield;
      }
      setMember(entries[position].included, name, list);
      bytes += name.length + '"":[]'.length;
      context.budget.check(bytes);
    }
  }
  return entries;
}
