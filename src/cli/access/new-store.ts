import { existsSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { GITIGNORE_NAME } from "../../storage/directory.ts";
import { CATALOG_NAME } from "../../storage/format.ts";
import { isLockFile, StoreLock } from "../../storage/lock.ts";
import { LOG_NAME } from "../../storage/log.ts";
import { Connection, isStore } from "./connection.ts";

/** Runs `work` on a store, creating it if need be. A store that was made for work that then failed is removed. */
export async function withNewOrExistingStore<Value>(
  directory: string,
  work: (connection: Connection) => Promise<Value>,
  cacheBytes?: number,
): Promise<Value> {
  const connection = new Connection(directory, false, cacheBytes);
  if (isStore(directory)) return connection.use(work);
  const missingDirectories: string[] = [];
  for (let path = resolve(directory); !existsSync(path) && path !== dirname(path); path = dirname(path)) {
    missingDirectories.push(path);
  }
  const namesBefore = new Set(missingDirectories.length > 0 ? [] : namesIn(directory));
  try {
    return await connection.use(work);
  } catch (error) {
    // What cannot be removed is an empty store, and the first failure is the one to report.
    await removeIfUnused(resolve(directory), namesBefore, missingDirectories).catch(() => {});
    throw error;
  }
}

export function isStoreMetadata(name: string): boolean {
  return name.startsWith(".sectord-") || name === GITIGNORE_NAME;
}

function namesIn(directory: string): string[] {
  // Opening the store says best what is wrong with a path that is no directory.
  return existsSync(`${directory}/.`) ? readdirSync(directory) : [];
}

/** Another program may have opened the store meanwhile, or put a file in it. Then it stays. */
async function removeIfUnused(directory: string, namesBefore: Set<string>, madeDirectories: string[]): Promise<void> {
  const lock = await StoreLock.acquire(directory);
  if (!(lock instanceof StoreLock)) {
    lock?.destroy();
    return;
  }
  try {
    const added = readdirSync(directory).filter((name) => !isLockFile(name) && !namesBefore.has(name));
    if (added.some((name) => !isStoreMetadata(name))) return;
    // A log without its catalog would look like a damaged store.
    for (const name of [LOG_NAME, ...added.filter((name) => name !== CATALOG_NAME), CATALOG_NAME]) {
      rmSync(join(directory, name), { force: true });
    }
  } finally {
    lock.releaseAndRemove();
  }
  for (const path of madeDirectories) rmdirSync(path);
}
