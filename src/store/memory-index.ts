import { MEBIBYTE } from "../../protocol/limits.ts";
import { nodeLayout } from "../btree/node.ts";
import type { RecordFile } from "../files/record-file/record-file.ts";
import type { FileVersion } from "../files/schema/file-version.ts";
import { hasOldLayout, withCurrentLayout } from "../files/schema/layouts.ts";
import type { Settings } from "../files/schema/settings.ts";
import { openSecondaryIndex } from "../files/writing/secondary-indexes.ts";
import { Draft } from "../storage/draft.ts";
import { Generations } from "../storage/generations.ts";
import { MemoryFile } from "../storage/overlaid-file.ts";
import { SectorCache } from "../storage/sector-cache.ts";
import { SectorFile } from "../storage/sector-file.ts";
import type { Task } from "../storage/task.ts";
import { emptyVersion } from "./definitions.ts";
import { pendingName } from "./file-names.ts";

const CACHE_BYTES = 2 * MEBIBYTE;

/** A file of an old layout never changes, and neither do its records. */
const builtFor = new WeakMap<SectorFile, FileVersion>();

/** The index itself, or if it has a layout that nothing reads any more, one that is built from its records in memory. */
export function* inCurrentLayout<Kind extends Settings>(
  index: FileVersion<Kind>,
  records: RecordFile,
): Task<FileVersion<Kind>> {
  if (!hasOldLayout(index.settings)) return index;
  let built = builtFor.get(index.sectors);
  if (!built) {
    const { disk, identity } = index.sectors;
    const memory = new MemoryFile(disk.directory, pendingName(0), index.name);
    const sectors = new SectorFile(memory, identity, new SectorCache(CACHE_BYTES), nodeLayout);
    const state = { ...index, settings: withCurrentLayout(index.settings), counter: 0 };
    built = emptyVersion(state, sectors, new Draft(new Generations(0)));
    yield* openSecondaryIndex(built).build(records, () => {});
    builtFor.set(index.sectors, built);
  }
  return built as FileVersion<Kind>;
}
