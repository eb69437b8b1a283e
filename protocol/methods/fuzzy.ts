import { Type } from "@sinclair/typebox";
import { DEFAULT_FUZZY_LIMIT, MAX_FUZZY_QUERY_CHARACTERS } from "../limits.ts";
import { closedObject, readingMethod } from "../method.ts";
import { amount, boost, file, id, include, included, paging, per, record, select, text, where } from "../schemas.ts";

const search = {
  query: Type.String({
    description: `What the person typed, at most ${MAX_FUZZY_QUERY_CHARACTERS} characters. Spaces split it into parts that match in any order.`,
  }),
  limit: Type.Optional({ ...amount, description: "How many results at most.", default: DEFAULT_FUZZY_LIMIT }),
  typos: Type.Optional(
    Type.Boolean({
      description:
        "Also finds a part of four or more letters with one letter wrong, missing, extra or swapped. Such hits come last.",
      default: false,
    }),
  ),
};

const ranking = {
  score: Type.Number({ description: "Higher is better. It has no unit." }),
  ranges: Type.Array(Type.Tuple([amount, amount]), {
    description: "The matched characters, as `[start, end)` in code points from 0.",
  }),
};

const recordHit = closedObject(
  {
    rid: id,
    record,
    value: Type.String({ description: "The string that `ranges` are in: the field, or its best element." }),
    ...ranking,
    included,
  },
  "RecordHit",
);
const valueHit = closedObject({ value: text, count: amount, ...ranking }, "ValueHit");
const keyHit = closedObject({ key: text, ...ranking }, "KeyHit");

export const fuzzyMethods = {
  "vfile/fuzzy": readingMethod(
    { file, field: text, ...search, where: Type.Optional(where), select, include, offset: paging.offset, per, boost },
    Type.Array(recordHit),
    { doc: "The records whose `field` has the query's characters in order, best first. A bound index makes it fast." },
  ),
  "index/fuzzy": readingMethod({ file, ...search }, Type.Array(valueHit), {
    doc: "The distinct strings that have the query's characters in order, best first, each with its number of pairs.",
  }),
  "key/fuzzy": readingMethod({ file, ...search }, Type.Array(keyHit), {
    doc: "The keys that have the query's characters in order, best first.",
  }),
};
