import { Type } from "@sinclair/typebox";
import { closedObject, method, readingMethod } from "../method.ts";
import {
  amount,
  file,
  flag,
  id,
  ids,
  ifMissing,
  integer,
  mapOf,
  nothing,
  oneOf,
  record,
  scalar,
  text,
  where,
  workDoneToken,
} from "../schemas.ts";
import { indexDeclaration } from "./index.ts";
import { textOptions } from "./text.ts";
import { model, vectorOptions } from "./vector.ts";

const encoding = oneOf(["bytes", "text", "json"], "What a record is: base64, a string, or any JSON value but `null`.");
const info = closedObject(
  {
    file,
    encoding,
    blockSize: amount,
    recordCount: amount,
    key: Type.Optional(Type.Array(text, { description: "The fields of the key that `vfile/define` gave it." })),
    version: Type.Optional({ ...id, description: "The version that `vfile/define` gave it." }),
  },
  "RecordFileInfo",
);
const rid = id;

const keyFields = (description: string) => Type.Optional(Type.Union([text, Type.Array(text)], { description }));
const textDeclaration = closedObject({ fields: Type.Array(text), ...textOptions }, "TextDeclaration");
const vectorDeclaration = closedObject({ field: text, ...vectorOptions, model }, "VectorDeclaration");

const declaration = {
  file,
  key: keyFields("The field, or fields, whose values name a record. It gets a unique index."),
  indexes: Type.Optional(
    Type.Array(Type.Union([text, indexDeclaration]), {
      description: "Each is a field, or `field` or `fields` with the settings of `index/create`.",
    }),
  ),
  text: Type.Optional({ ...textDeclaration, description: "A text index, with the settings of `text/create`." }),
  vector: Type.Optional({
    ...vectorDeclaration,
    description: "A vector index, with the settings of `vector/create`, and a `model`.",
  }),
  trigrams: Type.Optional(
    Type.Array(text, {
      description:
        "A trigram index on each field. It speeds up `vfile/grep`, `contains`, `endsWith`, `glob` and `regex`.",
    }),
  ),
  version: Type.Optional({
    ...amount,
    description:
      "Your number for the records' shape. It may only rise. With 0, which `sectord import` gives, the file still counts as never defined.",
    default: 1,
  }),
  workDoneToken,
};
const definition = closedObject(
  {
    ...info.properties,
    indexes: Type.Array(text, {
      description: "The names of the key's index, then of `indexes`, `text`, `vector` and `trigrams`.",
    }),
    textIndex: Type.Optional(text),
    vectorIndex: Type.Optional(text),
    previousVersion: Type.Union([amount, nothing], {
      description: "The version before this call: `null` for a new file, and 0 for one that was never defined.",
    }),
    model,
  },
  "Definition",
);

const put = {
  file,
  records: Type.Array(record),
  key: keyFields("The field, or fields, to match by. The default is the key of `vfile/define`."),
  merge: Type.Optional(Type.Boolean({ description: "Keep the stored top-level members that a record lacks." })),
  ifAbsent: Type.Optional(
    Type.Boolean({ description: "Skip a record whose key is stored, and answer the stored id." }),
  ),
};
const replacement = {
  file,
  where,
  records: put.records,
  key: keyFields(
    "The field, or fields, that pair a record with a replaced one. The default is the key of `vfile/define`.",
  ),
  merge: put.merge,
};
const replaced = closedObject(
  {
    rids: { ...ids, description: "An id for each record given." },
    added: { ...amount, description: "How many records got a new id." },
    changed: { ...amount, description: "How many took the id of a replaced record, and differ from it." },
    removed: { ...amount, description: "How many replaced records left their id to none." },
  },
  "Replaced",
);
const update = {
  file,
  where,
  set: Type.Optional(mapOf(Type.Unknown(), "Maps dotted paths to new values.")),
  unset: Type.Optional(Type.Array(text, { description: "Dotted paths to remove." })),
  add: Type.Optional(mapOf(Type.Number(), "Maps dotted paths to amounts. A missing field is 0.")),
};
const keyValue = Type.Union([...scalar.anyOf, Type.Array(scalar)], {
  description: "The key's value, or a list with one for each of its fields.",
});

export const vfileMethods = {
  "vfile/create": method("define", { file, encoding, ifMissing }, info, {
    classic: "the Create Wizard",
    doc: "Creates and attaches a record file.",
  }),
  "vfile/define": method("define", declaration, definition, {
    doc: "Creates and attaches a JSON record file, and makes its indexes match the declaration. Call it at every start: when nothing differs it writes nothing. It drops only indexes that it made itself.",
  }),
  "vfile/definition": readingMethod({ file }, definition, {
    doc: "Attaches a JSON record file, and answers as the last `vfile/define` would now, but changes nothing.",
  }),
  "vfile/attach": method("session", { file }, info, {
    classic: "AttachFile",
    doc: "Makes the file usable on this connection. Attaching twice is harmless.",
  }),
  "vfile/info": readingMethod({ file }, info, {
    classic: "BlockSiz, RecordCount",
    doc: "The file's encoding, sector size and record count.",
  }),
  "vfile/detach": method("session", { file }, nothing, {
    classic: "DetachFile",
    doc: "Ends this connection's use of the file.",
  }),
  "vfile/exist": readingMethod({ file, rid }, flag, { classic: "Exist", doc: "Whether the id is in use." }),
  "vfile/getBufSize": readingMethod({ file, rid }, integer, {
    classic: "GetBufSize",
    doc: "The record's length in bytes, or `-1`. A JSON record is measured as compact UTF-8 text.",
  }),
  "vfile/fetch": readingMethod({ file, rid }, record, { classic: "Fetch", doc: "The record, or `null`." }),
  "vfile/insert": method("write", { file, rid, record }, flag, {
    classic: "Insert",
    doc: "Stores a new record. `false` if the id is in use.",
  }),
  "vfile/restore": method("write", { file, rid, record }, flag, {
    classic: "Restore",
    doc: "Replaces a record with one of any size. `false` if the id is not in use.",
  }),
  "vfile/delete": method("write", { file, rid: Type.Optional(rid), key: Type.Optional(keyValue) }, flag, {
    classic: "Delete",
    doc: "Removes the record with this `rid`, or the one that `vfile/get` gives for this `key`. `false` if there is none.",
  }),
  "vfile/append": method("write", { file, records: Type.Array(record) }, ids, {
    doc: "Stores records under new ids, above every id the file ever used, and answers those ids.",
  }),
  "vfile/fetchMany": readingMethod({ file, rids: ids }, Type.Array(record), {
    doc: "The records, with `null` for each missing one.",
  }),
  "vfile/deleteWhere": method("write", { file, where }, amount, {
    doc: "Removes the records that meet `where`, which must not be empty, and answers how many.",
  }),
  "vfile/replaceWhere": method("write", replacement, replaced, {
    doc: "Puts `records` in place of those that meet `where`, which must not be empty. It writes only what differs, and a record that stays keeps its id.",
  }),
  "vfile/put": method("write", put, ids, {
    doc: "Replaces the record that has each record's key, keeping its id, or else appends it. Answers the ids.",
  }),
  "vfile/get": readingMethod({ file, key: keyValue }, record, {
    doc: "The record with this value of the key that `vfile/define` declared, or `null`.",
  }),
  "vfile/updateWhere": method("write", update, amount, {
    doc: "Changes fields of the records that meet `where`, which must not be empty, and answers how many met it.",
  }),
  "vfile/clear": method("write", { file }, amount, {
    doc: "Removes every record, and answers how many. The indexes stay, and ids are not used again.",
  }),
};
