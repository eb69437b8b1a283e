import { Type } from "@sinclair/typebox";
import { limits } from "../limits.ts";
import { closedObject, method, readingMethod } from "../method.ts";
import {
  amount,
  file,
  flag,
  id,
  ids,
  ifMissing,
  indexEntry,
  indexValue,
  match,
  nothing,
  oneOf,
  pageBounds,
  paging,
  text,
  workDoneToken,
} from "../schemas.ts";

const valueType = oneOf([
  "uint8",
  "int8",
  "uint16",
  "int16",
  "int32",
  "int64",
  "float32",
  "float64",
  "string",
  "bytes",
  "any",
]);
const maxLength = Type.Integer({
  minimum: 1,
  maximum: limits.keyBytes,
  default: limits.keyBytes,
  description: "The longest value in bytes, for `string` and `bytes` only.",
});
const options = {
  source: Type.Optional({
    ...closedObject({ file, field: Type.Optional(text), fields: Type.Optional(Type.Array(text)) }, "IndexSource"),
    description:
      "Binds the index to a `field` of a JSON record file, or to several `fields`. That file keeps it in step.",
  }),
  unique: Type.Optional(Type.Boolean({ description: "Refuse a second record with the same value." })),
  ignoreCase: Type.Optional(Type.Boolean({ description: "Compare strings case-folded, and keep their spelling." })),
  ignoreAccents: Type.Optional(
    Type.Boolean({
      description: "Compare strings without the marks on Latin and Greek letters, and keep their spelling.",
    }),
  ),
};
const info = closedObject(
  { file, valueType, maxLength: Type.Union([amount, nothing]), entryCount: amount, ...options },
  "IndexInfo",
);
const cond = oneOf(["EX", "EQ", "NE", "LT", "LE", "GT", "GE"]);
const value = indexValue;
const lr = id;

/** An item of `indexes` in `vfile/define`. */
export const indexDeclaration = closedObject(
  {
    field: Type.Optional(text),
    fields: Type.Optional(Type.Array(text)),
    valueType: Type.Optional(valueType),
    maxLength: Type.Optional(maxLength),
    unique: options.unique,
    ignoreCase: options.ignoreCase,
    ignoreAccents: options.ignoreAccents,
  },
  "IndexDeclaration",
);

export const indexMethods = {
  "index/create": method(
    "define",
    {
      file,
      valueType: Type.Optional(valueType),
      maxLength: Type.Optional(maxLength),
      ...options,
      ifMissing,
      workDoneToken,
    },
    info,
    {
      classic: "CreateIndexFile",
      doc: "Creates an index. With `source`, it is built from the records, and without `valueType` it then takes any value.",
    },
  ),
  "index/info": readingMethod({ file }, info, { doc: "The index's settings and its number of pairs." }),
  "index/insert": method("write", { file, lr, value }, flag, {
    classic: "InsertValueInBTree",
    doc: "Adds a pair. `false` if it was there.",
  }),
  "index/insertMany": method("write", { file, entries: Type.Array(Type.Tuple([lr, value])) }, amount, {
    doc: "Adds `[lr, value]` pairs, and answers how many were new.",
  }),
  "index/delete": method("write", { file, lr: amount, value }, amount, {
    classic: "DeleteValueFromBTree",
    doc: "Removes a pair, or with `lr` 0 every pair with that value. Answers how many.",
  }),
  "index/levels": readingMethod({ file }, amount, {
    classic: "NumberOfBTreeLevels",
    doc: "The tree's height, at least 1.",
  }),
  "index/findLr": readingMethod(
    { file, lr },
    closedObject({ found: flag, value: Type.Union([value, nothing]) }, "FoundValue"),
    { classic: "FindLrNumInBTree", doc: "The lowest value paired with `lr`. This scans the index." },
  ),
  "index/getValues": readingMethod({ file, cond, value: Type.Optional(value) }, ids, {
    classic: "GetValuesFromBTree",
    doc: "The `lr` of each pair whose value meets `cond`, in index order. `EX` takes all, and needs no value.",
  }),
  "index/getRange": readingMethod({ file, low: value, lowCond: cond, high: value, highCond: cond }, ids, {
    classic: "GetRangeFromBTree",
    doc: "The `lr` of each pair between two bounds. Empty unless `lowCond` is `GE` or `GT`, and `highCond` is `LE` or `LT`.",
  }),
  "index/getSubstring": readingMethod({ file, value: text, cond: oneOf(["ST", "EN", "CO"]) }, ids, {
    classic: "GetSubstringFromBTree",
    doc: "The `lr` of each string that starts with (`ST`), ends with (`EN`) or contains (`CO`) `value`.",
  }),
  "index/getSubstringAt": readingMethod({ file, value: text, position: id }, ids, {
    classic: "GetSubstringAtPositionFromBTree",
    doc: "The `lr` of each string that has `value` at `position`, counted from 1 in code points.",
  }),
  "index/scan": readingMethod({ file, match: Type.Optional(match), ...paging, ...pageBounds }, Type.Array(indexEntry), {
    doc: "A page of the pairs that meet `match`, in order.",
  }),
  "index/count": readingMethod({ file, match: Type.Optional(match) }, amount, { doc: "How many pairs meet `match`." }),
  "index/rank": readingMethod({ file, value }, amount, { doc: "How many pairs sort before `value`." }),
};
