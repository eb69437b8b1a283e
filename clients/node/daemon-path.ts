import { accessSync, constants, statSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { SectordError } from "./errors.ts";
import { ownRuntime, singleFileHost } from "./host.ts";

const DAEMON_FILE = "sectord.cjs";

/** A `typeof` would not do: webpack answers it with "string" even where it leaves the name undefined. */
function commonJsFile(): string | undefined {
  try {
    return __filename;
  } catch {
    return undefined;
  }
}

/**
 * Where this code may lie, which in a bundle is the bundle's file. A bundler leaves some of these undefined, and freezes
 * others to a path on the machine that built the bundle, so those come last. Under `node -e`, `__filename` is no path.
 */
function ownFiles(): string[] {
  const files = [
    singleFileHost() && process.execPath,
    import.meta.filename,
    commonJsFile(),
    import.meta.url?.startsWith("file:") ? fileURLToPath(import.meta.url) : undefined,
  ];
  return files.filter((file): file is string => typeof file === "string" && isAbsolute(file));
}

/** Never the working directory: in an editor, that can be a workspace which nobody has trusted. */
function placesNear(file: string): string[] {
  if (file.endsWith(".ts")) return [join(dirname(file), "..", "..", "dist", DAEMON_FILE)];
  const places = [join(dirname(file), DAEMON_FILE)];
  for (let below = file; dirname(below) !== below; below = dirname(below)) {
    places.push(join(dirname(below), "node_modules", "sectord", "dist", DAEMON_FILE));
  }
  return places;
}

function isFile(path: string, access: number): boolean {
  try {
    accessSync(path, access);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function findDaemon(daemonPath: string | undefined): string {
  const named = daemonPath ?? (process.env.SECTORD_DAEMON || undefined);
  const places = named === undefined ? ownFiles().flatMap(placesNear) : [resolve(named)];
  const found = places.find((place) => isFile(place, constants.F_OK));
  if (found) return found;
  const advice =
    named === undefined
      ? `Copy sectord's dist/${DAEMON_FILE} there, or pass its path as daemonPath. In a checkout, npm run build makes it.`
      : `Point ${daemonPath === undefined ? "SECTORD_DAEMON" : "daemonPath"} at sectord's dist/${DAEMON_FILE}.`;
  throw new SectordError("DaemonNotFound", `The sectord daemon is not at ${places[0] ?? DAEMON_FILE}. ${advice}`);
}

/** `spawn` would look for a bare name in the working directory too: first on Windows, and elsewhere if the PATH says so. */
export function findRuntime(nodePath: string | undefined): string {
  if (nodePath === undefined) return ownRuntime();
  if (basename(nodePath) !== nodePath) return nodePath;
  const file = process.platform === "win32" && !/\.(exe|com)$/i.test(nodePath) ? `${nodePath}.exe` : nodePath;
  // Windows allows quotes around an entry.
  const directories = (process.env.PATH ?? "").split(delimiter).map((entry) => entry.replace(/^"(.*)"$/, "$1"));
  const places = directories.filter(isAbsolute).map((directory) => join(directory, file));
  const found = places.find((place) => isFile(place, constants.X_OK));
  if (found) return found;
  throw new SectordError("DaemonNotFound", `There is no ${file} on the PATH. Pass its full path as nodePath.`);
}
