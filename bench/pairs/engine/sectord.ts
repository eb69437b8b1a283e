import type { IndexEntry } from "../../../protocol/schemas.ts";
import { IndexFile } from "../../../src/files/index-file/index-file.ts";
import { checkValue, selectChecked } from "../../../src/files/index-file/selection.ts";
import type { PairTree } from "../../../src/files/pairs/pair-tree.ts";
import { EVERYTHING } from "../../../src/files/pairs/ranges.ts";
import { RecordFile } from "../../../src/files/record-file/record-file.ts";
import { ofKind } from "../../../src/files/schema/file-version.ts";
import type { Settings } from "../../../src/files/schema/settings.ts";
import { RecordWriter } from "../../../src/files/writing/record-writer.ts";
import { MessageBudget } from "../../../src/server/wire/message-budget.ts";
import { runAtOnce, runTask } from "../../../src/storage/task.ts";
import { compactFile, createFile } from "../../../src/store/definitions.ts";
import { Store } from "../../../src/store/store.ts";
import type { Work } from "../../../src/store/transaction.ts";
import { CACHE_BYTES, type Contender, PAGE_SIZE, type Visit } from "./contender.ts";

function show(entry: IndexEntry | undefined, visit: Visit): void {
  if (entry) visit(entry.lr, entry.value as string);
}

/** The engine as the daemon's handlers use it, with their checks. */
export async function openSectord(directory: string): Promise<Contender> {
  const store = await Store.open({ directory, cacheBytes: CACHE_BYTES });
  const commit = async (work: Work<unknown>): Promise<void> => {
    await runTask(store.write(work));
    store.flush(true);
  };
  const create = (name: string, settings: Settings): Promise<void> =>
    commit((transaction) => createFile(transaction, name, settings, false, () => {}));
  await create("pairs", { kind: "index", valueType: "string", maxLength: 1024 });
  await create("records", { kind: "vfile", encoding: "text" });
  const index = (): PairTree => new IndexFile(ofKind(store.files.get("pairs"), "index")).pairs;

  return {
    insert: (pairs) =>
      commit((transaction) => {
        const file = new IndexFile(ofKind(transaction.edit("pairs"), "index"));
        for (const pair of pairs) file.insert(pair[0], checkValue(file.pairs, pair[1], "value"));
      }),
    checkpoint: () => runTask(store.checkpoint()),
    seek(name, visit) {
      const pairs = index();
      show(pairs.seek(checkValue(pairs, name, "value")), visit);
    },
    page(name, visit) {
      const pairs = index();
      const page = { offset: 0, limit: PAGE_SIZE, reverse: false };
      const entries = runAtOnce(
        pairs.collectEntries(runAtOnce(selectChecked(pairs, { ge: name })), page, new MessageBudget()),
      );
      for (const entry of entries) show(entry, visit);
    },
    scan(visit) {
      const pairs = index();
      for (const batch of pairs.batches(runAtOnce(selectChecked(pairs)))) for (const entry of batch) show(entry, visit);
    },
    idsContaining(part) {
      const pairs = index();
      return runAtOnce(
        pairs.collectIds(runAtOnce(selectChecked(pairs, { contains: part })), EVERYTHING, new MessageBudget()),
      );
    },
    count(low, high) {
      const pairs = index();
      return runAtOnce(pairs.count(runAtOnce(selectChecked(pairs, { ge: low, lt: high }))));
    },
    jump: (offset, visit) => show(index().at(offset), visit),
    async compact() {
      await commit((transaction) => compactFile(transaction, "pairs", () => {}));
      return store.files.get("pairs").sectors.sizeBytes;
    },
    insertRecords: (records) =>
      commit(function* (transaction) {
        const writer = new RecordWriter(transaction, "records");
        for (const [id, record] of records) yield* writer.insert(id, record);
      }),
    fetchRecord: (id) => new RecordFile(ofKind(store.files.get("records"), "vfile")).fetch(id) as string,
    close: () => store.close(),
  };
}
