import fs from "node:fs";
import { join } from "node:path";
import { errnoOf } from "./file-system.ts";
import { CATALOG_NAME } from "./format.ts";

export function isWriteRefusal(error: unknown): boolean {
  return ["EACCES", "EPERM", "EROFS"].includes(errnoOf(error) ?? "");
}

/** False if this process may not change the store. Any other trouble is left for opening the store to report. */
export function canWriteStore(directory: string): boolean {
  try {
    for (const path of [directory, join(directory, CATALOG_NAME)]) fs.accessSync(path, fs.constants.W_OK);
    return true;
  } catch (error) {
    return !isWriteRefusal(error);
  }
}
