import { Type } from "@sinclair/typebox";
import { limits } from "../limits.ts";
import { closedObject, method, readingMethod } from "../method.ts";
import {
  amount,
  file,
  flag,
  id,
  ifMissing,
  integer,
  match,
  nothing,
  oneOf,
  pageBounds,
  paging,
  text,
} from "../schemas.ts";

const recsPerKey = oneOf(["one", "many"], "How many record ids a key may hold.");
const keyLength = Type.Integer({
  minimum: 1,
  maximum: limits.keyBytes,
  default: limits.keyBytes,
  description: "The longest key, in UTF-8 bytes.",
});
const info = closedObject({ file, keyLength, recsPerKey, activeKeys: amount }, "KeyFileInfo");
const key = text;
const rid = amount;

export const keyMethods = {
  "key/create": method("define", { file, recsPerKey, keyLength: Type.Optional(keyLength), ifMissing }, info, {
    classic: "Create",
    doc: "Creates and attaches a key file. Its settings are fixed for good.",
  }),
  "key/attach": method("session", { file }, info, {
    classic: "AttachFile",
    doc: "Makes the file usable on this connection. Attaching twice is harmless.",
  }),
  "key/info": readingMethod({ file }, info, { classic: "the properties", doc: "The file's settings and key count." }),
  "key/detach": method("session", { file }, nothing, {
    classic: "DetachFile",
    doc: "Ends this connection's use of the file.",
  }),
  "key/exist": readingMethod({ file, key }, flag, { classic: "ExistKey", doc: "Whether the key is there." }),
  "key/find": readingMethod({ file, key }, text, {
    classic: "FindKey",
    doc: 'The first key at or after `key`, or `""`.',
  }),
  "key/first": readingMethod({ file }, text, { classic: "FirstKey", doc: 'The lowest key, or `""`.' }),
  "key/last": readingMethod({ file }, text, { classic: "LastKey", doc: 'The highest key, or `""`.' }),
  "key/next": readingMethod({ file, key }, text, {
    classic: "NextKey",
    doc: 'The nearest key after `key`, which need not exist, or `""`.',
  }),
  "key/prev": readingMethod({ file, key }, text, {
    classic: "PrevKey",
    doc: 'The nearest key before `key`, which need not exist, or `""`.',
  }),
  "key/insert": method("write", { file, key }, flag, {
    classic: "InsertKey",
    doc: "Adds a non-empty key under a new id. `false` if it is there already.",
  }),
  "key/delete": method("write", { file, key, ifEmpty: Type.Optional(flag) }, flag, {
    classic: "DeleteKey",
    doc: "Removes a key and its record ids. `false` if it is missing, or if `ifEmpty` is set and it has record ids.",
  }),
  "key/change": method("write", { file, oldKey: key, newKey: key }, flag, {
    classic: "ChangeKey",
    doc: "Renames a key, keeping its id and record ids. `false` if `oldKey` is missing or `newKey` exists.",
  }),
  "key/getKeyId": readingMethod({ file, key }, integer, { classic: "GetKeyID", doc: "The key's id, or `-1`." }),
  "key/getKey": readingMethod({ file, keyId: integer }, text, {
    classic: "GetKey",
    doc: 'The key with this id, or `""`.',
  }),
  "key/getRecIdCount": readingMethod({ file, key }, amount, {
    classic: "GetRecIDCount",
    doc: "How many record ids the key holds; `0` if it is missing.",
  }),
  "key/includeRecId": method("write", { file, key, rid }, flag, {
    classic: "IncludeRecID",
    doc: 'Adds a record id to a key. `false` if the key is missing, or if it holds any id in a `"one"` file.',
  }),
  "key/removeRecId": method("write", { file, key, rid }, flag, {
    classic: "RemoveRecID",
    doc: "Takes a record id from a key. `true` whenever the key exists.",
  }),
  "key/getRecId": readingMethod({ file, key, n: Type.Optional(Type.Integer({ default: 1 })) }, integer, {
    classic: "GetRecID",
    doc: 'The key\'s n-th record id, counted from 1, or `-1`. A `"one"` file ignores `n`.',
  }),
  "key/getRecIds": readingMethod({ file, key, offset: paging.offset, limit: Type.Optional(amount) }, Type.Array(rid), {
    doc: "The key's record ids, ascending; all of them unless `limit` is given.",
  }),
  "key/includeMany": method("write", { file, entries: Type.Array(Type.Tuple([key, rid])) }, amount, {
    doc: "Adds `[key, rid]` pairs, inserting missing keys. Answers how many ids were added.",
  }),
  "key/scan": readingMethod(
    { file, match: Type.Optional(match), ...paging, ...pageBounds },
    Type.Array(closedObject({ key, keyId: id, recIdCount: amount }, "KeyEntry")),
    { doc: "A page of the keys that meet `match`, in order." },
  ),
  "key/count": readingMethod({ file, match: Type.Optional(match) }, amount, { doc: "How many keys meet `match`." }),
  "key/rank": readingMethod({ file, key }, amount, { doc: "How many keys sort before `key`." }),
};
