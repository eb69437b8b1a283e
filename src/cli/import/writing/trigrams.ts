import { isDeepStrictEqual } from "node:util";
import type { Params } from "../../../../protocol/methods.ts";
import { type Connection, PROGRESS } from "../../access/connection.ts";
import { indexedFieldsOf, type ListedFile } from "../../access/listed-files.ts";

/** Only `vfile/define` makes a trigram index, so the file is declared as it is, with these fields added. */
export async function addTrigramIndexes(connection: Connection, file: string, fields: string[]): Promise<void> {
  const declaration = await presentDeclarationOf(connection, file);
  const trigrams = [...new Set([...declaration.trigrams, ...fields])];
  await connection.call("vfile/define", { ...declaration, trigrams, ...PROGRESS });
}

async function presentDeclarationOf(
  connection: Connection,
  file: string,
): Promise<Params<"vfile/define"> & { trigrams: string[] }> {
  const { key, version, model, indexes: names } = await connection.call("vfile/definition", { file });
  const listed = await connection.list();
  const serving = names.flatMap((name) => listed.filter((index) => index.file === name));
  const ofKind = (kind: ListedFile["kind"]): ListedFile[] => serving.filter((index) => index.kind === kind);
  const [text] = ofKind("text");
  const [vector] = ofKind("vector");
  const isOnKey = (index: ListedFile): boolean =>
    index === serving[0] && index.unique === true && isDeepStrictEqual(indexedFieldsOf(index), key);
  return {
    file,
    key,
    version,
    indexes: ofKind("index")
      .filter((index) => !isOnKey(index))
      .map(({ source, valueType, maxLength, unique, ignoreCase, ignoreAccents }) => ({
        field: source?.field,
        fields: source?.fields,
        valueType,
        maxLength: maxLength ?? undefined,
        unique,
        ignoreCase,
        ignoreAccents,
      })),
    text: text && {
      fields: indexedFieldsOf(text),
      weights: text.weights,
      tokenizer: text.tokenizer,
      language: text.language,
    },
    vector: vector && {
      field: indexedFieldsOf(vector)[0],
      dimensions: vector.dimensions as number,
      metric: vector.metric,
      model,
    },
    trigrams: ofKind("trigram").flatMap(indexedFieldsOf),
  };
}
