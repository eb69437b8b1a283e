import { Type } from "@sinclair/typebox";
import { DEFAULT_VECTOR_LIMIT, MAX_DIMENSIONS } from "../limits.ts";
import { closedObject, method, readingMethod } from "../method.ts";
import {
  amount,
  file,
  id,
  ifMissing,
  include,
  included,
  oneOf,
  paging,
  per,
  record,
  select,
  text,
  where,
  workDoneToken,
} from "../schemas.ts";

const source = {
  ...closedObject({ file, field: text }, "VectorSource"),
  description: "A JSON record file, and the field that holds each record's vector. That file keeps the index in step.",
};
const dimensions = Type.Integer({
  minimum: 1,
  maximum: MAX_DIMENSIONS,
  description: "How many numbers each vector has.",
});
const metric = oneOf(
  ["cosine", "dot", "l2"],
  "What a score is: the `cosine`, by default; the `dot` product; or for `l2`, minus the distance.",
);

/** What `vector/create` takes beside its names. */
export const vectorOptions = { dimensions, metric: Type.Optional(metric) };

export const model = Type.Optional(
  Type.String({
    description: "Your name for what made the vectors. `vfile/define` refuses another while any record has a vector.",
  }),
);

export const vector = Type.Union([Type.Array(Type.Number()), closedObject({ $float32: text }, "PackedVector")], {
  description: "Numbers, or `{$float32}` with little-endian floats in base64.",
});

export const minScore = Type.Optional(Type.Number({ description: "A vector that scores lower is no hit." }));

const info = closedObject({ file, source, dimensions, metric, recordCount: amount, model }, "VectorInfo");
const hit = closedObject({ rid: id, record, score: Type.Number(), included }, "VectorHit");

export const vectorMethods = {
  "vector/create": method("define", { file, source, ...vectorOptions, ifMissing, workDoneToken }, info, {
    doc: "Creates a vector index, and builds it from the records.",
  }),
  "vector/info": readingMethod({ file }, info, {
    doc: "The vector index's settings, and how many records have a vector.",
  }),
  "vector/search": readingMethod(
    {
      file,
      vector,
      where: Type.Optional(where),
      select,
      include,
      limit: Type.Optional({ ...amount, description: "How many results at most.", default: DEFAULT_VECTOR_LIMIT }),
      offset: paging.offset,
      minScore,
      per,
    },
    Type.Array(hit),
    { doc: "The records with the nearest vectors, best first, and then by id. The answer is exact." },
  ),
};
