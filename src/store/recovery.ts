import { Cell } from "../btree/cell.ts";
import { MAX_CELL_BYTES } from "../btree/node.ts";
import { type Damage, FileVersion } from "../files/schema/file-version.ts";
import { Draft } from "../storage/draft.ts";
import { isFailure } from "../storage/failures.ts";
import { SECTOR_BYTES } from "../storage/format.ts";
import type { Generations } from "../storage/generations.ts";
import { LOG_NAME } from "../storage/log.ts";
import type { ParsedLog } from "../storage/log-frames.ts";
import type { Testimony } from "../storage/log-witness.ts";
import { type RedoRun, replayRedo } from "../storage/redo.ts";
import { runAtOnce } from "../storage/task.ts";
import { restampRewritten } from "./restamp.ts";

const ADVICE =
  "Restore the store from a backup, delete the file, or call store/salvage to go on without those commits.";

const cell = new Cell();

/** Brings the files of the last checkpoint up to the last commit, and marks those that cannot be. */
export function recover(
  versions: Map<string, FileVersion>,
  generations: Generations,
  log: ParsedLog | undefined,
  testimony: Testimony | undefined,
): void {
  const runsByFile = new Map<number, RedoRun[]>();
  for (const run of log?.frames.flatMap((frame) => frame.runs) ?? []) {
    const runs = runsByFile.get(run.fileId);
    if (runs) runs.push(run);
    else runsByFile.set(run.fileId, [run]);
  }
  const hasLostCommits = findLosses(log, testimony);
  const sector = Math.floor((log?.end ?? 0) / SECTOR_BYTES);

  for (const [name, version] of versions) {
    const runs = runsByFile.get(version.id);
    const recovered = runs ? replay(version, runs, generations) : version;
    if (hasLostCommits(version.id))
      recovered.damage ??= lostCommits(name, sector, `"${LOG_NAME}" is damaged at sector ${sector}.`);
    versions.set(name, recovered);
  }
}

function lostCommits(name: string, sector: number, reason: string): Damage {
  return { sector, message: `"${name}" lacks its last commits: ${reason} ${ADVICE}` };
}

/** Tells damage from a torn tail: the log is damaged if it breaks off before a point that is known to have been synced. */
function findLosses(log: ParsedLog | undefined, testimony: Testimony | undefined): (fileId: number) => boolean {
  if (!log && !testimony) return () => true;
  const end = log?.end ?? 0;
  const strays = log?.strays ?? [];
  const syncedByStrays = strays.reduce((synced, frame) => Math.max(synced, frame.syncedEnd), 0);
  if (end >= Math.max(syncedByStrays, testimony?.syncedEnd ?? 0)) return () => false;
  // Only the witness knows which files the unreadable frames changed.
  if (!testimony || testimony.syncedEnd < syncedByStrays) return () => true;
  const changedByStrays = new Set(strays.flatMap((frame) => frame.runs.map((run) => run.fileId)));
  return (fileId) => testimony.changedAfter(fileId, end) || changedByStrays.has(fileId);
}

/** Replays one file by itself, so that damage in it costs no other file anything. */
function replay(version: FileVersion, runs: RedoRun[], generations: Generations): FileVersion {
  const draft = new Draft(generations);
  try {
    // Empty trees read nothing, and the checkpoint that writes them must not be the first to find the file gone.
    version.checkUsable();
    const edited = version.editedBy({ draft });
    const misfit = (): Error => version.sectors.damageAt(0, "the log does not fit its contents");
    const apply = (action: "insert" | "remove") => (tree: number, bytes: Buffer, start: number, end: number) => {
      const isWellFormed = tree < edited.trees.length && end > start && end - start <= MAX_CELL_BYTES;
      if (!isWellFormed || !edited[action](tree, cell.clear().append(bytes, start, end))) throw misfit();
    };
    const setCounter = (value: number): void => {
      if (!Number.isSafeInteger(value) || value < 0) throw misfit();
      edited.setCounter(value);
    };
    const target = { insert: apply("insert"), remove: apply("remove"), setCounter };
    for (const run of runs) replayRedo(run, target);
    if (edited.sectors.rewritten.size > 0) runAtOnce(restampRewritten(edited, draft, generations.next()));
    draft.commit();
    edited.editor = undefined;
    return edited;
  } catch (error) {
    // A failed system call may pass, and the log must then still be there.
    if (!isFailure(error, "Corrupt", "UnsupportedFormat")) throw error;
    draft.rollBack();
    const damage = lostCommits(version.name, error.details.sector ?? 0, `${error.message.split(". ")[0]}.`);
    return new FileVersion({ ...version, damage }, version.sectors);
  }
}
