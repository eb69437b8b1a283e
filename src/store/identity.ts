// Makes sure that a directory's catalog is the right one, before anything is done on its word.

import { ProtocolError } from "../../protocol/errors.ts";
import type { Directory } from "../storage/directory.ts";
import { corrupt, unsupportedFormat } from "../storage/failures.ts";
import { CATALOG_NAME, FORMAT_VERSION, randomId } from "../storage/format.ts";
import { LOG_NAME } from "../storage/log.ts";
import { type Testimony, WITNESS_NAME } from "../storage/log-witness.ts";
import type { Task } from "../storage/task.ts";
import { RESTORE_ADVICE, writeCatalog } from "./catalog.ts";
import type { Catalog } from "./catalog-shape.ts";

export function missingStore({ path }: Directory): ProtocolError {
  const message = `There is no store in "${path}", and opening it read-only makes none. Check the path.`;
  return new ProtocolError("IoError", message, { file: path, errno: "ENOENT" });
}

/** For a directory without a catalog. */
export function refuseIfCatalogIsLost(directory: Directory): void {
  if (directory.has(LOG_NAME) || directory.has(WITNESS_NAME)) {
    throw corrupt(CATALOG_NAME, 0, "it is missing, or this is a backup that was never finished", RESTORE_ADVICE);
  }
}

export function* createCatalog(directory: Directory): Task<Catalog> {
  refuseIfCatalogIsLost(directory);
  directory.syncOwnName();
  const epoch = { storeId: randomId(), checkpoint: 0, salt: 0 };
  const catalog = { ...epoch, format: FORMAT_VERSION, isClosed: true, generation: 0, nextId: 1, files: [] };
  yield* writeCatalog(directory, catalog);
  return catalog;
}

export function checkAgainstWitness(catalog: Catalog, testimony: Testimony): void {
  if (testimony.storeId !== catalog.storeId) {
    const advice = `put the right catalog back, or remove "${WITNESS_NAME}" if that is the stranger`;
    throw unsupportedFormat(CATALOG_NAME, `and "${WITNESS_NAME}" belong to different stores; ${advice}`);
  }
  if (testimony.checkpoint > catalog.checkpoint) {
    throw corrupt(CATALOG_NAME, 0, "it is older than the rest of the store", RESTORE_ADVICE);
  }
}
