import type { FileVersion } from "../files/schema/file-version.ts";
import type { Progress } from "../storage/task.ts";

/** Turns counts of cells handled into the share of these files that is done. */
export function cellProgress(versions: FileVersion[], progress: Progress): (cells: number) => void {
  const total = versions.flatMap((version) => version.trees).reduce((sum, tree) => sum + tree.count, 0);
  let done = 0;
  return (cells) => {
    done += cells;
    progress(Math.min(1, done / total));
  };
}
