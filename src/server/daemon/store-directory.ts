import { resolve as resolvePath } from "node:path";
import { fileURLToPath } from "node:url";
import { invalidParameter } from "../../../protocol/errors.ts";
import type { Params } from "../../../protocol/methods.ts";
import { makeTemporaryDirectory } from "./temporary-directory.ts";

const DEFAULT_STORE_NAME = ".sectord";

/** What the command line says of the store. */
export interface StoreChoice {
  directory?: string;
  isTemporary?: boolean;
}

export function storeDirectory({ directory, isTemporary }: StoreChoice, params: Params<"initialize">): string {
  const named = directory ?? params.initializationOptions?.directory;
  if (isTemporary) {
    if (named === undefined) return makeTemporaryDirectory();
    throw invalidParameter("initializationOptions.directory", "must be left out, as --temporary makes its own");
  }
  if (named === "" || named?.includes("\0") || named?.isWellFormed() === false)
    throw invalidParameter("initializationOptions.directory", "must be a path");
  if (named !== undefined) return resolvePath(named);
  try {
    return resolvePath(params.rootUri ? fileURLToPath(params.rootUri) : ".", DEFAULT_STORE_NAME);
  } catch {
    throw invalidParameter("rootUri", "must be a file: URI, or else pass initializationOptions.directory");
  }
}
