import { Type } from "@sinclair/typebox";
import { closedObject, method, readingMethod } from "../method.ts";
import { amount, file, flag, id, ids, ifMissing, integer, nothing, oneOf, record, where } from "../schemas.ts";

const encoding = oneOf(["bytes", "text", "json"], "What a record is: base64, a string, or any JSON value but `null`.");
const info = closedObject({ file, encoding, blockSize: amount, recordCount: amount }, "RecordFileInfo");
const rid = id;

export const vfileMethods = {
  "vfile/create": method("define", { file, encoding, ifMissing }, info, {
    classic: "the Create Wizard",
    doc: "Creates and attaches a record file.",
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
  "vfile/delete": method("write", { file, rid }, flag, {
    classic: "Delete",
    doc: "Removes a record. `false` if the id is not in use.",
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
};
