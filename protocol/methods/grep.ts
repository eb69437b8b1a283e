import { Type } from "@sinclair/typebox";
import { MAX_SHOWN_LINE_CHARACTERS } from "../limits.ts";
import { closedObject, readingMethod } from "../method.ts";
import {
  amount,
  file,
  id,
  include,
  included,
  orderBy,
  pageBounds,
  paging,
  record,
  select,
  text,
  where,
} from "../schemas.ts";

const option = (description: string) => Type.Optional(Type.Boolean({ description }));

const line = closedObject(
  {
    rid: id,
    record,
    line: { ...id, description: "Its number, from 1." },
    text: Type.String({ description: "The line, without its end." }),
    ranges: Type.Array(Type.Tuple([amount, amount]), {
      description: "Where the matches are in `text`, as `[start, end)` in code points from 0.",
    }),
    column: Type.Optional({
      ...amount,
      description: `Of a line over ${MAX_SHOWN_LINE_CHARACTERS} characters, \`text\` is a part that starts at this code point, from 0.`,
    }),
    above: Type.Optional(Type.Array(text, { description: "With `context`: the lines before it." })),
    below: Type.Optional(Type.Array(text, { description: "With `context`: the lines after it." })),
    included,
  },
  "GrepLine",
);

const place = Type.Object(
  { rid: id, record: Type.Optional(record), line: id },
  { title: "GrepPlace", description: "The last item of the page before. This page starts behind it." },
);

export const grepMethods = {
  "vfile/grep": readingMethod(
    {
      file,
      field: Type.String({ description: "The field that holds the text." }),
      pattern: text,
      regex: option("The pattern is a regular expression. By default it is plain text."),
      ignoreCase: option("Upper and lower case match each other."),
      wholeWord: option("No letter, digit or underscore stands on either side of the match."),
      context: Type.Optional({ ...amount, description: "Adds up to so many lines `above` and `below` each line." }),
      perRecord: Type.Optional({ ...amount, description: "How many lines of one record at most." }),
      where: Type.Optional(where),
      orderBy,
      select,
      include,
      limit: paging.limit,
      after: Type.Optional(place),
      ...pageBounds,
    },
    Type.Array(line),
    {
      doc: "The lines of a field that match a pattern, by record and then by line. Without `select`, a record has every member but that field.",
    },
  ),
};
