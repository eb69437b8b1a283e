import { Type } from "@sinclair/typebox";
import { closedObject, method, readingMethod, snapshot } from "../method.ts";
import { amount, file, flag, id, integer, nothing, oneOf, text, workDoneToken } from "../schemas.ts";

const kind = oneOf(["key", "vfile", "index", "text", "vector", "trigram"]);

const listedFile = Type.Object(
  {
    file,
    kind,
    sizeBytes: amount,
    count: {
      ...amount,
      description: "Its keys, records or pairs; for a text, vector or trigram index, the records in it.",
    },
  },
  { title: "ListedFile", description: "The file's settings follow, as in its `info`.", additionalProperties: true },
);

const batchCall = closedObject(
  {
    method: text,
    params: Type.Optional(Type.Unknown()),
    expect: Type.Optional(Type.Unknown({ description: "Fail the batch unless the result equals this." })),
  },
  "BatchCall",
);

const stats = closedObject(
  {
    cache: closedObject(
      { capacityBytes: amount, usedBytes: amount, hits: amount, misses: amount, evictions: amount },
      "CacheStats",
    ),
    fuzzyCache: closedObject({ capacityBytes: amount, usedBytes: amount }, "FuzzyCacheStats"),
    openFiles: { ...amount, description: "Data files that hold a descriptor now." },
    cursors: { ...amount, description: "Cursors on all connections." },
    logBytes: amount,
    heldBytes: { ...amount, description: "Space kept from reuse for snapshots and long reads." },
    connections: amount,
    ownerProcessId: { ...integer, description: "The daemon that has the files open." },
  },
  "StoreStats",
);

const problem = closedObject({ file: text, sector: amount, message: text }, "Problem");

const treeShape = closedObject(
  {
    name: text,
    entries: amount,
    levels: Type.Array(closedObject({ sectors: amount, cells: amount, usedBytes: amount }, "TreeLevel"), {
      description: "From the root down to the leaves.",
    }),
  },
  "TreeShape",
);

const withIndexes = Type.Optional(Type.Boolean({ description: "Also delete the indexes that are bound to the file." }));

export const storeMethods = {
  "store/list": readingMethod({}, Type.Array(listedFile), { doc: "The store's files, by name." }),
  "store/deleteFile": method("define", { file, withIndexes }, nothing, {
    classic: "DeleteIndexFile",
    doc: "Deletes a file of any kind, even a damaged one. A record file that has indexes needs `withIndexes`.",
  }),
  "store/reindex": method(
    "define",
    { file, workDoneToken },
    closedObject({ indexes: Type.Array(text, { description: "The names of those that were built." }) }, "Reindexing"),
    { doc: "Builds an index again from its records, or all the indexes of a record file. They may be damaged." },
  ),
  "store/batch": method("control", { calls: Type.Array(batchCall), snapshot }, Type.Array(Type.Unknown()), {
    // A batch with a write among its calls has that write's traits.
    joinsTransaction: true,
    doc: "Runs calls that read or write data, and `vfile/define`, `text/create`, `vector/create` and `store/reindex`, as one atomic change. Answers their results.",
  }),
  "store/stats": method("control", {}, stats, { doc: "Counters of the cache, the log and the connections." }),
  "store/checkpoint": method("control", {}, nothing, {
    writes: true,
    doc: "Moves the log's commits into the data files.",
  }),
  "store/verify": method(
    "control",
    { file: Type.Optional(file), snapshot, workDoneToken },
    closedObject({ ok: flag, problems: Type.Array(problem) }, "Verification"),
    { doc: "Reads one file, or the whole store, from disk and checks its checksums, structure and bound indexes." },
  ),
  "store/compact": method(
    "control",
    { file: Type.Optional(file), workDoneToken },
    closedObject({ bytesBefore: amount, bytesAfter: amount }, "Compaction"),
    {
      writes: true,
      doc: "Rewrites one file, or each in turn, without free space. Reads go on meanwhile, and writes wait.",
    },
  ),
  "store/backup": method("control", { directory: text, snapshot, workDoneToken }, nothing, {
    repeatable: false,
    doc: "Writes a consistent, compact copy of the store into a missing or empty directory, while writes go on.",
  }),
  "store/salvage": method("define", { file }, nothing, {
    doc: "Accepts that a damaged log lost a file's last commits, and opens the file as it was before them.",
  }),
  "store/inspect": readingMethod(
    { file },
    closedObject(
      { file, kind, sizeBytes: amount, sectorBytes: amount, freeSectors: amount, trees: Type.Array(treeShape) },
      "FileShape",
    ),
    { doc: "The shape and fill of a file's trees." },
  ),
  "store/watch": method("control", { files: Type.Optional(Type.Array(file)) }, id, {
    doc: "Asks for `store/didChange` after commits to these files, which need not exist yet. No files means all.",
  }),
  "store/unwatch": method("control", { watch: integer }, nothing, { doc: "Ends a watch." }),
};
