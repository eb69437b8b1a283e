import { resolve as resolvePath } from "node:path";
import { fileURLToPath } from "node:url";
import { invalidParameter } from "../../../protocol/errors.ts";
import type { Params } from "../../../protocol/methods.ts";

const DEFAULT_STORE_NAME = ".sectord";

export function storeDirectory(fromCommandLine: string | undefined, params: Params<"initialize">): string {
  const named = fromCommandLine ?? params.initializationOptions?.directory;
  if (named === "" || named?.includes("\0") || named?.isWellFormed() === false)
    throw invalidParameter("initializationOptions.directory", "must be a path");
  if (named !== undefined) return resolvePath(named);
  try {
    return resolvePath(params.rootUri ? fileURLToPath(params.rootUri) : ".", DEFAULT_STORE_NAME);
  } catch {
    throw invalidParameter("rootUri", "must be a file: URI, or else pass initializationOptions.directory");
  }
}
