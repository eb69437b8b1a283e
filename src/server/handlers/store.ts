import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import type { storeMethods } from "../../../protocol/methods/store.ts";
import type { Result } from "../../../protocol/methods.ts";
import { measureTree } from "../../btree/traverse.ts";
import { type FileSet, type FileVersion, ofKind } from "../../files/schema/file-version.ts";
import { asAsked, type FileKind, schemaOf, sourceOf, treeNamesOf } from "../../files/schema/settings.ts";
import { compareStrings } from "../../files/values/unicode.ts";
import { SECTOR_BYTES } from "../../storage/format.ts";
import { backUp } from "../../store/backup.ts";
import { cellProgress } from "../../store/cell-progress.ts";
import { compactFile, deleteFile, salvageFile } from "../../store/definitions.ts";
import { checkFileName } from "../../store/file-names.ts";
import { rebuildIndexes } from "../../store/rebuilding.ts";
import { verifyStore } from "../../store/verify.ts";
import { changeFiles } from "./files.ts";
import type { Handlers } from "./handler.ts";
import { indexInfo } from "./index.ts";
import { keyInfo } from "./key.ts";
import { textInfo } from "./text.ts";
import { vectorInfo } from "./vector.ts";
import { recordInfo } from "./vfile.ts";

/** For the kinds that have an `info` method. */
const INFO_OF: Partial<Record<FileKind, (version: FileVersion, files: FileSet) => { file: string }>> = {
  key: (version) => keyInfo(ofKind(version, "key")),
  vfile: (version) => recordInfo(ofKind(version, "vfile")),
  index: (version) => indexInfo(ofKind(version, "index")),
  text: (version) => textInfo(ofKind(version, "text")),
  vector: (version, files) => vectorInfo(ofKind(version, "vector"), files),
};

function listed(version: FileVersion, files: FileSet): Result<"store/list">[number] {
  const { kind } = version.settings;
  const info = INFO_OF[kind]?.(version, files) ?? { file: version.name, ...asAsked(version.settings) };
  return { ...info, kind, sizeBytes: version.sectors.sizeBytes, count: version.count };
}

function indexesToRebuild({ name: file, settings, boundIndexes }: FileVersion): string[] {
  if (settings.kind === "vfile") return [...boundIndexes];
  if (sourceOf(settings)) return [file];
  const problem = `"${file}" is ${schemaOf(settings).name} that is not made from records, so it cannot be built again`;
  throw new ProtocolError("WrongFileKind", `${problem}. Name a record file, or an index on one.`, { file });
}

export const storeHandlers: Handlers<Exclude<keyof typeof storeMethods, "store/batch">> = {
  "store/list"({ snapshot }, context) {
    const table = context.files(snapshot);
    const files = Array.from(table.all(), (version) => listed(version, table));
    context.budget.spend(100 * files.length, files.length);
    return files.sort((a, b) => compareStrings(a.file, b.file));
  },

  *"store/deleteFile"({ file, withIndexes }, context) {
    yield* context.write((transaction) => {
      for (const index of withIndexes ? transaction.getEvenIfDamaged(file).boundIndexes : [])
        deleteFile(transaction, index);
      deleteFile(transaction, file);
    });
    return null;
  },

  "store/reindex": ({ file, workDoneToken }, context) =>
    changeFiles(context, function* (transaction) {
      const indexes = indexesToRebuild(transaction.getEvenIfDamaged(file));
      yield* rebuildIndexes(transaction, indexes, context.progress(workDoneToken, `Indexing ${file}`));
      return { indexes };
    }),

  *"store/salvage"({ file }, context) {
    yield* context.write((transaction) => salvageFile(transaction, file));
    return null;
  },

  "store/stats"(_params, { store, session }) {
    const guests = [...session.host.guests];
    return {
      cache: store.cache.stats,
      fuzzyCache: session.host.fuzzyCache.stats,
      openFiles: [...store.directory.openFiles].filter((file) => !file.label.startsWith(".")).length,
      cursors: guests.reduce((count, guest) => count + guest.cursorCount, 0),
      logBytes: store.log.sizeBytes,
      heldBytes: store.snapshots.heldBytes,
      connections: guests.length,
      ownerProcessId: process.pid,
    };
  },

  *"store/checkpoint"(_params, context) {
    context.refuseInTransaction();
    yield* context.exclusively(() => context.store.checkpoint());
    return null;
  },

  "store/verify"({ file, snapshot, workDoneToken }, context) {
    const files = snapshot === undefined ? context.committed() : context.files(snapshot);
    return verifyStore(context.store, files, file, context.progress(workDoneToken, "Verifying"));
  },

  *"store/compact"({ file, workDoneToken }, context) {
    context.refuseInTransaction();
    const versions = file === undefined ? [...context.files().all()] : [context.files().get(file)];
    const onCopied = cellProgress(versions, context.progress(workDoneToken, "Compacting"));
    const sizes = { bytesBefore: 0, bytesAfter: 0 };
    // One commit for each file needs room for one copy at a time, and lets other writers in between.
    for (const { name } of versions) {
      yield* context.write(function* (transaction) {
        if (file === undefined && !transaction.find(name)) return;
        sizes.bytesBefore += transaction.get(name).sectors.sizeBytes;
        yield* compactFile(transaction, name, onCopied);
        sizes.bytesAfter += transaction.get(name).sectors.sizeBytes;
      });
    }
    return sizes;
  },

  *"store/backup"({ directory, snapshot, workDoneToken }, context) {
    if (directory === "" || directory.includes("\0")) throw invalidParameter("directory", "must be a path");
    const files = snapshot === undefined ? context.committed() : context.files(snapshot);
    const progress = context.progress(workDoneToken, "Backing up");
    yield* backUp(files, context.store.directory.fileSystem, directory, progress);
    return null;
  },

  *"store/inspect"({ file, snapshot }, context) {
    const { settings, sectors, trees } = context.files(snapshot).get(file);
    const { kind } = settings;
    const { sizeBytes } = sectors;
    const shapes: Result<"store/inspect">["trees"] = [];
    for (const [number, tree] of trees.entries()) {
      shapes.push({ name: treeNamesOf(settings)[number], entries: tree.count, levels: yield* measureTree(tree) });
    }
    const used = shapes.flatMap((shape) => shape.levels).reduce((count, level) => count + level.sectors, 1);
    const freeSectors = Math.max(0, Math.floor(sizeBytes / SECTOR_BYTES) - used);
    return { file, kind, sizeBytes, sectorBytes: SECTOR_BYTES, freeSectors, trees: shapes };
  },

  "store/watch"({ files = [] }, { session }) {
    for (const file of files) checkFileName(file, "files");
    const watch = session.addHandle({ kind: "watch", files });
    session.watches.add(watch, files);
    return watch;
  },

  "store/unwatch"({ watch }, { session }) {
    session.state.handle(watch, "watch");
    session.state.set(watch, null);
    session.watches.remove(watch);
    return null;
  },
};
