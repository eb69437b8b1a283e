// Declares an imported file, which builds the indexes that were planned.

import { quoted } from "../../../../protocol/errors.ts";
import type { Params } from "../../../../protocol/methods.ts";
import { compileField } from "../../../files/values/field-path.ts";
import { type Connection, PROGRESS } from "../../access/connection.ts";
import { indexedFieldsOf } from "../../access/listed-files.ts";
import { binarySizeOf } from "../../formats/binary.ts";
import { InputError } from "../../terminal/failures.ts";
import type { Notify } from "../source.ts";
import type { PlannedIndex } from "./plan.ts";

type Terms = Pick<Params<"vfile/define">, "file" | "key" | "version">;

const indexSettings = ({ valueType, maxLength, unique, ignoreCase, ignoreAccents }: PlannedIndex) => ({
  valueType,
  maxLength: maxLength ?? undefined,
  unique,
  ignoreCase,
  ignoreAccents,
});
const textSettings = ({ weights, tokenizer, language }: PlannedIndex) => ({ weights, tokenizer, language });
const vectorSettings = ({ dimensions, metric }: PlannedIndex) => ({ dimensions: dimensions as number, metric });

export async function declare(connection: Connection, terms: Terms, plan: PlannedIndex[]): Promise<void> {
  const declared = (kind: PlannedIndex["kind"]): PlannedIndex[] =>
    plan.filter((index) => index.kind === kind && index.isDeclared);
  const [indexes, trigrams, [text], [vector]] = (["index", "trigram", "text", "vector"] as const).map(declared);
  await connection.call("vfile/define", {
    ...terms,
    indexes: indexes.map((index) => {
      const { field, fields } = index.source ?? {};
      return { name: index.file, field, fields, ...indexSettings(index) };
    }),
    text: text && { name: text.file, fields: indexedFieldsOf(text), ...textSettings(text) },
    vector: vector && { name: vector.file, field: indexedFieldsOf(vector)[0], ...vectorSettings(vector) },
    trigrams: trigrams.flatMap(indexedFieldsOf),
    ...PROGRESS,
  });
  // These were made by hand, or are a second text or vector index, for which a declaration has no place.
  const others = plan.filter((index) => !index.isKept && ![...indexes, ...trigrams, text, vector].includes(index));
  for (const index of others) await create(connection, terms.file, index);
}

function create(connection: Connection, file: string, index: PlannedIndex): Promise<unknown> {
  const fields = indexedFieldsOf(index);
  const common = { file: index.file, ...PROGRESS };
  if (index.kind === "text") {
    return connection.call("text/create", { ...common, source: { file, fields }, ...textSettings(index) });
  }
  if (index.kind === "vector") {
    return connection.call("vector/create", {
      ...common,
      source: { file, field: fields[0] },
      ...vectorSettings(index),
    });
  }
  return connection.call("index/create", { ...common, source: index.source, ...indexSettings(index) });
}

/** A vector index that is to be built gets the length of the first vector. */
export async function setDimensions(
  connection: Connection,
  file: string,
  plan: PlannedIndex[],
  notify: Notify,
): Promise<void> {
  for (const index of plan.filter(({ kind, isKept }) => kind === "vector" && !isKept)) {
    const [field] = indexedFieldsOf(index);
    const [first] = await connection.call("vfile/query", { file, where: { [field]: {} }, select: [field], limit: 1 });
    const values = compileField(field)(first?.record ?? null);
    const earlier = index.dimensions;
    index.dimensions = binarySizeOf(values[0])?.count ?? (values.length || earlier);
    if (!index.dimensions)
      throw new InputError(`No record has a vector in ${quoted(field)}, so its length is not known.`);
    if (earlier === undefined || earlier === index.dimensions) continue;
    notify(`The index "${index.file}" had ${earlier} dimensions, and now has the input's ${index.dimensions}.`);
  }
}
