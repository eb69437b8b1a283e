import { storeGone } from "../../storage/failures.ts";
import type { FileSystem } from "../../storage/file-system.ts";
import type { StoreLock } from "../../storage/lock.ts";

/** A checkpoint writes thousands of sectors in a row, and a successor needs longer than this to reach them. */
const RECHECK_WRITES_MS = 1;

/**
 * A file system that changes nothing once the lock is gone. Deleting a store, or only its socket, lets another daemon
 * start under the same path, and our next write would land in its files.
 */
export function fenced(fileSystem: FileSystem, lock: StoreLock, directory: string): FileSystem {
  let checkedAt = Number.NEGATIVE_INFINITY;
  const check = (): void => {
    if (!lock.isIntact()) throw storeGone(directory);
    checkedAt = performance.now();
  };
  const checking =
    <Args extends unknown[], Result>(call: (...args: Args) => Result) =>
    (...args: Args): Result => {
      check();
      return call(...args);
    };
  return {
    ...fileSystem,
    open: checking(fileSystem.open),
    truncate: checking(fileSystem.truncate),
    rename: checking(fileSystem.rename),
    remove: checking(fileSystem.remove),
    makeDirectory: checking(fileSystem.makeDirectory),
    write(descriptor, buffer, offset, length, position) {
      if (performance.now() - checkedAt > RECHECK_WRITES_MS) check();
      return fileSystem.write(descriptor, buffer, offset, length, position);
    },
  };
}
