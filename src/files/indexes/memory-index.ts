import { MEBIBYTE } from "../../../protocol/limits.ts";
import { nodeLayout } from "../../btree/node.ts";
import { Draft } from "../../storage/draft.ts";
import { Generations } from "../../storage/generations.ts";
import { MemoryFile } from "../../storage/overlaid-file.ts";
import { SectorCache } from "../../storage/sector-cache.ts";
import { SectorFile } from "../../storage/sector-file.ts";
import type { Task } from "../../storage/task.ts";
import { emptyVersion, type FileSet, FileVersion } from "../schema/file-version.ts";
import { hasOldFolding, withCurrentLayout } from "../schema/layouts.ts";
import type { Settings } from "../schema/settings.ts";
import { originOf, refill } from "./refill.ts";

const CACHE_BYTES = 2 * MEBIBYTE;
const NO_DISK_NAME = "";

/** The calls that wait for an index take turns to advance its build, so one that is cancelled wastes no work. */
interface Build {
  /** The disk file that it reads. */
  origin: SectorFile;
  steps: Task<FileVersion>;
  index?: FileVersion;
  failure?: unknown;
}

/** An index that awaits the upgrade never changes, and neither do its records. */
const builds = new WeakMap<SectorFile, Build>();

/** The index itself, or if an earlier release folded its text, one that is made anew in memory. */
export function* readableIndex<Kind extends Settings>(
  files: FileSet,
  index: FileVersion<Kind>,
): Task<FileVersion<Kind>> {
  if (!hasOldFolding(index.settings)) return index;
  const origin = originOf(files, index);
  let build = builds.get(index.sectors);
  if (!build || build.failure || build.origin !== origin.sectors) {
    build = startBuild(index, origin);
    builds.set(index.sectors, build);
  }
  while (!build.index) {
    advance(build);
    yield;
  }
  return build.index as FileVersion<Kind>;
}

function startBuild(old: FileVersion, origin: FileVersion): Build {
  const { disk, identity } = old.sectors;
  const memory = new MemoryFile(disk.directory, NO_DISK_NAME, old.name);
  const sectors = new SectorFile(memory, identity, new SectorCache(CACHE_BYTES), nodeLayout);
  const state = { ...old, settings: withCurrentLayout(old.settings), counter: 0 };
  const empty = emptyVersion(state, sectors, new Draft(new Generations(0)));
  return { origin: origin.sectors, steps: refill(empty, origin, () => {}) };
}

/** A failure is every waiting call's, or the others would take half an index. */
function advance(build: Build): void {
  if (build.failure) throw build.failure;
  try {
    const step = build.steps.next();
    if (step.done) build.index = new FileVersion(step.value, step.value.sectors);
  } catch (error) {
    build.failure = error;
    throw error;
  }
}
