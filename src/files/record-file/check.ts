import type { Task } from "../../storage/task.ts";
import { BlockReader } from "./block-reader.ts";
import type { RecordFile } from "./record-file.ts";

/** Reads every record, and answers what is wrong with the file, if anything. */
export function* checkRecords(file: RecordFile): Task<string | undefined> {
  const { counter, trees } = file.version;
  let chunkCount = 0;
  let lastId = 0;
  for (const block of new BlockReader(file).blocks()) {
    if (block.ids[0] <= lastId) return `record ${block.ids[0]} is out of order`;
    lastId = block.ids[block.ids.length - 1];
    if (lastId > counter) return `record ${lastId} is above the highest id ever used`;
    chunkCount += yield* file.store.check(block);
    yield;
  }
  const storedCount = trees.slice(1).reduce((count, tree) => count + tree.count, 0);
  return chunkCount === storedCount ? undefined : "some chunks belong to no record";
}
