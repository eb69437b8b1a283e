// `$text` in a `where`.

import { invalidParameter, quoted } from "../../../protocol/errors.ts";
import type { TextCondition } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import type { IdSet } from "../candidates/id-set.ts";
import { readableIndex } from "../indexes/memory-index.ts";
import { type FileSet, type FileVersion, ofKind } from "../schema/file-version.ts";
import type { RecordSettings } from "../schema/settings.ts";
import { TextFields } from "../text/fields.ts";
import { queryOf } from "../text/search/question.ts";
import { TextSearch } from "../text/search/text-search.ts";

const PARAMETER = "$text.";

/** The records that the search finds. */
export function* hitsOf(question: TextCondition, files: FileSet, records: FileVersion<RecordSettings>): Task<IdSet> {
  const index = ofKind(files.get(question.index ?? usualIndexOf(files, records)), "text");
  const { file } = index.settings.source;
  if (file !== records.name) {
    throw invalidParameter(`${PARAMETER}index`, `must be a text index on "${records.name}", not on "${file}"`);
  }
  const query = yield* queryOf(question, index.name, new TextFields(index.settings), PARAMETER);
  return yield* new TextSearch(yield* readableIndex(files, index), query).ids();
}

/** The defined one, or else the only one. */
function usualIndexOf(files: FileSet, { name, settings, boundIndexes }: FileVersion<RecordSettings>): string {
  const all = boundIndexes.filter((index) => files.find(index)?.settings.kind === "text");
  const { definition } = settings;
  const defined = all.find((index) => (definition?.serving ?? definition?.indexes)?.includes(index));
  if (defined !== undefined || all.length === 1) return defined ?? all[0];
  if (all.length > 1) throw invalidParameter(`${PARAMETER}index`, `is missing. Name one of ${quoted(all, 400)}`);
  throw invalidParameter("$text", `needs a text index, and "${name}" has none. Pass text to vfile/define`);
}
