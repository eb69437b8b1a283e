import type { ProtocolError } from "../../protocol/errors.ts";
import type { Result } from "../../protocol/methods.ts";
import { checkTree } from "../btree/check.ts";
import { checkContents } from "../files/checking/check-contents.ts";
import type { FileVersion } from "../files/schema/file-version.ts";
import { corrupt, isFailure } from "../storage/failures.ts";
import { CATALOG_NAME, SECTOR_BYTES } from "../storage/format.ts";
import { LOG_NAME } from "../storage/log.ts";
import type { Progress, Task } from "../storage/task.ts";
import { readCatalog } from "./catalog.ts";
import { cellProgress } from "./cell-progress.ts";
import type { NamedFiles } from "./file-table.ts";
import type { SharedStore } from "./store.ts";

type Verification = Result<"store/verify">;

/** Keeps the answer small when a large file is damaged throughout. */
const MAX_PROBLEMS_PER_FILE = 100;
const CHECKPOINT_ADVICE = "Call store/checkpoint, which writes it afresh.";

/** Checks one file of a snapshot, or all of them and the store's own. */
export function* verifyStore(
  store: SharedStore,
  files: NamedFiles,
  name: string | undefined,
  progress: Progress,
): Task<Verification> {
  const versions = name === undefined ? [...files.all()] : [files.getEvenIfDamaged(name)];
  const onChecked = cellProgress(versions, progress);
  const problems = name === undefined ? yield* checkOwnFiles(store) : [];
  for (const version of versions) {
    const found: ProtocolError[] = [];
    try {
      yield* checkFile(store, files, version, found, onChecked);
    } catch (error) {
      if (!isFailure(error, "Corrupt", "UnsupportedFormat")) throw error;
      found.push(error);
    }
    problems.push(...found);
  }
  if (problems.length > 0) store.directory.checkUndisturbed();
  // A bound index meets the damage of its records a second time.
  const distinct = new Map(problems.map((problem) => [problem.message, problem.details]));
  return {
    ok: distinct.size === 0,
    problems: [...distinct].map(([message, { file = "", sector = 0 }]) => ({ file, sector, message })),
  };
}

function* checkOwnFiles(store: SharedStore): Task<ProtocolError[]> {
  const problems: ProtocolError[] = [];
  let catalogSector: number | undefined = 0;
  try {
    const found = readCatalog(store.directory);
    if (found) catalogSector = found.damagedSector;
  } catch (error) {
    if (!isFailure(error, "Corrupt", "UnsupportedFormat")) throw error;
  }
  if (catalogSector !== undefined)
    problems.push(corrupt(CATALOG_NAME, catalogSector, "it is unreadable", CHECKPOINT_ADVICE));
  const logOffset = yield* store.log.findDamage();
  if (logOffset !== undefined) {
    problems.push(corrupt(LOG_NAME, Math.floor(logOffset / SECTOR_BYTES), "a commit is unreadable", CHECKPOINT_ADVICE));
  }
  return problems;
}

function* checkFile(
  store: SharedStore,
  files: NamedFiles,
  version: FileVersion,
  found: ProtocolError[],
  onChecked: (cells: number) => void,
): Task<void> {
  version.sectors.checkHeader();
  version.checkUsable();
  const report = (problem: ProtocolError): void => {
    if (found.length < MAX_PROBLEMS_PER_FILE) found.push(problem);
  };
  const inspector = { seen: new Set<number>(), report, onChecked };
  for (const tree of version.trees) yield* checkTree(tree, inspector);
  if (found.length > 0) return;

  yield* checkContents(files, version);
  const isCurrent = store.files.find(version.name) === version && !store.hasOpenTransaction;
  if (isCurrent) checkAllocation(store, version, inspector.seen);
}

/** Every allocated sector must be in a committed tree or held for a pin, and no sector in both. */
function checkAllocation(store: SharedStore, { sectors }: FileVersion, needed: Set<number>): void {
  const { space } = sectors;
  if (!space) return;
  for (const sector of store.generations.heldSectorsOf(sectors)) {
    if (needed.has(sector)) throw sectors.damageAt(sector, "it was freed while still in use");
    needed.add(sector);
  }
  for (const sector of needed) {
    if (!space.isUsed(sector)) throw sectors.damageAt(sector, "it is in use but counted as free");
  }
  for (let sector = 1; space.usedCount > needed.size && sector < space.end; sector++) {
    if (space.isUsed(sector) && !needed.has(sector)) throw sectors.damageAt(sector, "it has leaked");
  }
}
