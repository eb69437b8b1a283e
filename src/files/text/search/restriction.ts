import type { Where } from "../../../../protocol/schemas.ts";
import type { Task } from "../../../storage/task.ts";
import { Filter } from "../../query/filter.ts";
import { Query } from "../../query/query.ts";
import type { RecordReader } from "../../record-file/record-reader.ts";
import type { FileSet } from "../../schema/file-version.ts";

/** Finding this many ids beforehand costs about as much as a search: by reading their records, or from an index alone. */
const FEW_RECORDS = 500;
const FEW_IDS = 10_000;

/** Whether a record may be found. */
export type Restriction = (rid: number) => Task<boolean> | boolean;

/** A `where` that leaves few records is answered at once. Otherwise it is put only to the matches that matter. */
export function* restrictionOf(files: FileSet, records: RecordReader, where: Where): Task<Restriction> {
  const query = yield* Query.prepare(files, records.file, { where });
  if (query.explain().candidates <= (query.candidates.areExact ? FEW_IDS : FEW_RECORDS)) {
    const ids = new Set(yield* query.ids());
    return (rid) => ids.has(rid);
  }
  const filter = yield* Filter.ofWhere(where);
  return (rid) => filter.test(records.read(rid)) ?? filter.finish();
}
