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

/** The searches that wait for an index take turns to advance its build, so one that is cancelled wastes no work. */
interface Build {
  index: FileVersion;
  /** The disk file that it reads the records from. */
  source: SectorFile;
  steps: Task<void>;
  failure?: unknown;
}

/** A file of an old layout never changes, and neither do its records. */
const builds = new WeakMap<SectorFile, Build>();

/** The index itself, or if it has a layout that nothing reads any more, one that is built from its records in memory. */
export function* inCurrentLayout<Kind extends Settings>(
  index: FileVersion<Kind>,
  records: RecordFile,
): Task<FileVersion<Kind>> {
  if (!hasOldLayout(index.settings)) return index;
  let build = builds.get(index.sectors);
  if (!build || build.failure || build.source !== records.version.sectors) {
    build = startBuild(index, records);
    builds.set(index.sectors, build);
  }
  while (advance(build)) yield;
  return build.index as FileVersion<Kind>;
}

function startBuild(old: FileVersion, records: RecordFile): Build {
  const { disk, identity } = old.sectors;
  const memory = new MemoryFile(disk.directory, pendingName(0), old.name);
  const sectors = new SectorFile(memory, identity, new SectorCache(CACHE_BYTES), nodeLayout);
  const state = { ...old, settings: withCurrentLayout(old.settings), counter: 0 };
  const index = emptyVersion(state, sectors, new Draft(new Generations(0)));
  return { index, source: records.version.sectors, steps: openSecondaryIndex(index).build(records, () => {}) };
}

/** Answers whether there is more to do. A failure is every waiting search's, or the others would take half an index. */
function advance(build: Build): boolean {
  if (build.failure) throw build.failure;
  try {
    return !build.steps.next().done;
  } catch (error) {
    build.failure = error;
    throw error;
  }
}
