import { invalidParameter } from "../../../protocol/errors.ts";
import { DEFAULT_VECTOR_LIMIT, limits } from "../../../protocol/limits.ts";
import type { vectorMethods } from "../../../protocol/methods/vector.ts";
import type { Params, Result } from "../../../protocol/methods.ts";
import { Matches } from "../../files/query/matches.ts";
import { pageOf } from "../../files/ranking/page.ts";
import { BlockReader } from "../../files/record-file/block-reader.ts";
import { RecordFile } from "../../files/record-file/record-file.ts";
import { type FileSet, type FileVersion, ofKind } from "../../files/schema/file-version.ts";
import type { VectorSettings } from "../../files/schema/vector-settings.ts";
import { ID_FIELD } from "../../files/values/field-path.ts";
import { Nearest, queryVector } from "../../files/vector/nearest.ts";
import { modelOf } from "../../store/declared.ts";
import { checkFileName } from "../../store/file-names.ts";
import { answerEntries } from "./entries.ts";
import { create } from "./files.ts";
import type { Handlers } from "./handler.ts";

const SHORTEST_HIT_BYTES = '{"rid":1,"record":{},"score":0},'.length;

/** `fieldParameter` is what an error calls the source's field. */
export function vectorSettingsOf(
  { source: { file, field }, dimensions, metric = "cosine" }: Omit<Params<"vector/create">, "file">,
  fieldParameter = "source.field",
): VectorSettings {
  checkFileName(file, "source.file");
  if (field === "" || Buffer.byteLength(field) > limits.keyBytes) {
    throw invalidParameter(fieldParameter, `must be from 1 to ${limits.keyBytes} bytes long`);
  }
  if (field === ID_FIELD) throw invalidParameter(fieldParameter, "must not be $rid, which is the record's id");
  return { kind: "vector", source: { file, field }, dimensions, metric };
}

export function vectorInfo(
  { name, settings, count }: FileVersion<VectorSettings>,
  files: FileSet,
): Result<"vector/info"> {
  const { kind: _kind, ...shown } = settings;
  const model = modelOf(files, settings);
  return { file: name, ...shown, recordCount: count, ...(model !== undefined && { model }) };
}

export const vectorHandlers: Handlers<keyof typeof vectorMethods> = {
  *"vector/create"(params, context) {
    return vectorInfo(yield* create(params, vectorSettingsOf(params), context), context.files(null));
  },
  "vector/info": (params, context) => vectorInfo(context.read(params, "vector"), context.files(params.snapshot)),
  *"vector/search"(params, context) {
    const { where, minScore, per, offset = 0, limit = DEFAULT_VECTOR_LIMIT } = params;
    const files = context.files(params.snapshot);
    const index = context.read(params, "vector");
    const query = queryVector(index, params.vector, "vector");
    const records = new BlockReader(new RecordFile(ofKind(files.get(index.settings.source.file), "vfile")));
    const among = where && (yield* (yield* Matches.of(files, records, where)).ids());
    const certainHits =
      minScore === undefined && !per ? Math.min(index.count, among?.length ?? index.count) - offset : 0;
    context.budget.check(SHORTEST_HIT_BYTES * Math.min(limit, certainHits));
    const nearest = new Nearest(index, records, query, { among, minScore }, context.budget);
    return yield* answerEntries(params, records, yield* pageOf(nearest, { offset, limit, per }, records), context);
  },
};
