import fs from "node:fs";
import { dirname, join } from "node:path";
import { CATALOG_NAME } from "./format.ts";

const PRIVATE = 0o600;
const SHAREABLE = 0o066;

/**
 * Gives a new file in a store the catalog's owner and permissions. Otherwise one `sudo sectord compact` would lock
 * the user out, and one checkpoint those whom the user has let read the store.
 */
export function inheritAccess(descriptor: number, path: string): void {
  const user = process.geteuid?.();
  if (user === undefined) return;
  try {
    const catalog = fs.lstatSync(join(dirname(path), CATALOG_NAME), { throwIfNoEntry: false });
    if (!catalog?.isFile()) return;
    const shared = catalog.mode & SHAREABLE;
    const owner = user === 0 ? catalog.uid : user;
    // The group comes first, because its permissions must not go to another one.
    if (owner !== user || shared) fs.fchownSync(descriptor, owner, catalog.gid);
    if (shared) fs.fchmodSync(descriptor, PRIVATE | shared);
  } catch {
    // Some file systems and containers do not allow it. The file is usable all the same.
  }
}
