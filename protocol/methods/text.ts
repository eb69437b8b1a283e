import { Type } from "@sinclair/typebox";
import { DEFAULT_TEXT_LIMIT } from "../limits.ts";
import { closedObject, method, readingMethod } from "../method.ts";
import {
  amount,
  boost,
  file,
  id,
  ifMissing,
  include,
  included,
  nothing,
  oneOf,
  orderBy,
  paging,
  per,
  record,
  select,
  text,
  textQuestion,
  where,
  workDoneToken,
} from "../schemas.ts";
import { minScore, vector } from "./vector.ts";

const source = {
  ...closedObject({ file, fields: Type.Array(text) }, "TextSource"),
  description: "A JSON record file, and the fields that hold the text. That file keeps the index in step.",
};
const weights = Type.Array(Type.Number(), {
  description: "How much a word counts in each of the fields. Each is from 0 to 1,000,000, and 1 by default.",
});
const tokenizer = oneOf(
  ["words", "code"],
  "`words`, the default, takes runs of letters and digits. `code` takes whole names, and the words inside them.",
);
const language = oneOf(
  ["english", "french", "german", "russian", "spanish"],
  "Words match by their stem. A record needs a query's stop words only if they are quoted, or all that it has.",
);
/** What `text/create` takes beside its source. */
export const textOptions = {
  weights: Type.Optional(weights),
  tokenizer: Type.Optional(tokenizer),
  language: Type.Optional(language),
};
const info = closedObject(
  { file, source, weights, tokenizer, recordCount: amount, language: textOptions.language },
  "TextInfo",
);

const search = { file, ...textQuestion(where) };

const snippet = closedObject(
  {
    field: text,
    text,
    ranges: Type.Array(Type.Tuple([amount, amount]), {
      description: "Where the words are in `text`, as `[start, end)` in code points from 0.",
    }),
  },
  "Snippet",
);
const sideScore = Type.Union([Type.Number(), nothing]);
const scores = {
  ...closedObject({ text: sideScore, vector: sideScore }, "Scores"),
  description: "With `similar`: each search's own score, or null if it does not find the record.",
};
const explanation = {
  ...closedObject(
    {
      words: Type.Array(closedObject({ word: text, field: text, score: Type.Number() }, "WordShare")),
      vector: Type.Optional(Type.Number()),
      boosts: Type.Array(closedObject({ index: amount, by: Type.Number() }, "AppliedBoost")),
    },
    "Explanation",
  ),
  description: "The score is the sum of the shares in `words` and `vector`, times each `by` in `boosts`.",
};
const hit = closedObject(
  {
    rid: id,
    record,
    score: Type.Number(),
    snippet: Type.Optional(snippet),
    included,
    scores: Type.Optional(scores),
    explanation: Type.Optional(explanation),
  },
  "TextHit",
);
const weight = Type.Number({
  minimum: 0,
  maximum: 1,
  description: "The vector side's share, in a merge by score. Without it the two sides are merged by rank.",
});
const similar = {
  ...closedObject({ file, vector, weight: Type.Optional(weight), minScore }, "Similar"),
  description: "A vector index on the same records, and a vector. Its nearest records are merged in.",
};

export const textMethods = {
  "text/create": method("define", { file, source, ...textOptions, ifMissing, workDoneToken }, info, {
    doc: "Creates a text index, and builds it from the records.",
  }),
  "text/info": readingMethod({ file }, info, { doc: "The text index's settings and its number of records." }),
  "text/search": readingMethod(
    {
      ...search,
      select,
      snippet: Type.Optional(Type.Boolean({ description: "Add a short passage that has the words, as plain text." })),
      offset: paging.offset,
      limit: Type.Optional({ ...amount, description: "How many results at most.", default: DEFAULT_TEXT_LIMIT }),
      orderBy,
      include,
      similar: Type.Optional(similar),
      per,
      boost,
      explain: Type.Optional(Type.Boolean({ description: "Add an `explanation` of each hit's score." })),
    },
    Type.Array(hit),
    { doc: "The records that have the words, best first by BM25, and then by id." },
  ),
  "text/count": readingMethod(search, amount, { doc: "How many records `text/search` would find." }),
};
