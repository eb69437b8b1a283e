// Builds the indexes that were planned, and declares the imported file with them.

import { quoted } from "../../../../protocol/errors.ts";
import type { Params } from "../../../../protocol/methods.ts";
import { compileField } from "../../../files/values/field-path.ts";
import { type Connection, PROGRESS } from "../../access/connection.ts";
import { indexedFieldsOf } from "../../access/listed-files.ts";
import { binarySizeOf } from "../../formats/binary.ts";
import { InputError } from "../../terminal/failures.ts";
import type { Notify } from "../source.ts";
import { isImported, type PlannedIndex } from "./plan.ts";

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
  // `define` takes the indexes that it finds, and drops only those that it has made. So these outlast a program's declaration.
  const lasting = plan.filter(
    (index) => !index.isKept && index.kind !== "trigram" && (isImported(index) || !index.isDeclared),
  );
  for (const index of lasting) await create(connection, terms.file, index);
  const declared = (kind: PlannedIndex["kind"]): PlannedIndex[] =>
    plan.filter((index) => index.kind === kind && index.isDeclared);
  const [indexes, trigrams, [text], [vector]] = (["index", "trigram", "text", "vector"] as const).map(declared);
  await connection.call("vfile/define", {
    ...terms,
    indexes: indexes.map((index) => {
      const { field, fields } = index.source ?? {};
      return { field, fields, ...indexSettings(index) };
    }),
    text: text && { fields: indexedFieldsOf(text), ...textSettings(text) },
    vector: vector && { field: indexedFieldsOf(vector)[0], ...vectorSettings(vector) },
    trigrams: trigrams.flatMap(indexedFieldsOf),
    ...PROGRESS,
  });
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
