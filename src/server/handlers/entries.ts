import type { Include } from "../../../protocol/schemas.ts";
import type { BlockReader } from "../../files/record-file/block-reader.ts";
import { Projection } from "../../files/values/projection.ts";
import type { Task } from "../../storage/task.ts";
import type { CallContext } from "../session/call-context.ts";
import { type Hit, writeEntries } from "../wire/entries.ts";
import type { JsonBytes } from "../wire/json-bytes.ts";

/** The parameters that say what the entries of a query or a search hold. */
export interface EntryParams {
  select?: readonly string[];
  include?: Record<string, Include>;
  snapshot?: number;
}

export function answerEntries(
  { select }: EntryParams,
  reader: BlockReader,
  hits: readonly Hit[],
  context: CallContext,
): Task<JsonBytes> {
  return writeEntries(reader, hits, { projection: select && new Projection(select) }, context.budget);
}
