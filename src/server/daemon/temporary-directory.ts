import fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve as resolvePath } from "node:path";
import { ioError } from "../../storage/failures.ts";
import { log } from "../requests/failures.ts";

/** A new private directory, which goes when this process exits, even by an uncaught error. */
export function makeTemporaryDirectory(): string {
  try {
    const directory = fs.mkdtempSync(join(resolvePath(tmpdir()), "sectord-temporary-"));
    process.once("exit", () => remove(directory));
    return directory;
  } catch (error) {
    throw ioError("make a temporary store in", tmpdir(), error, "Check the folder, or name another in TMPDIR.");
  }
}

function remove(directory: string): void {
  try {
    fs.rmSync(movedAside(directory), { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    log(`Could not remove the temporary store: ${(error as Error).message}`);
  }
}

/** A follower that takes the store over would otherwise make new files in it as fast as they are removed. */
function movedAside(directory: string): string {
  try {
    fs.renameSync(directory, `${directory}-removed`);
    return `${directory}-removed`;
  } catch {
    return directory;
  }
}
