import { isUtf8 } from "node:buffer";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

const MAX_SOURCE_BYTES = 4 * 1024 * 1024;
/** The longest key that a key file takes. */
const MAX_PATH_BYTES = 1024;

/** The files under `root`, as relative paths with forward slashes. It follows no links, and skips hidden names. */
export function listFiles(root: string, entersPackages: boolean, directory = ""): string[] {
  const entries = unlessUnreadable(() => readdirSync(join(root, directory), { withFileTypes: true })) ?? [];
  return entries.flatMap((entry) => {
    const path = directory + entry.name;
    if (entry.name.startsWith(".") || (entry.name === "node_modules" && !entersPackages)) return [];
    if (entry.isDirectory()) return listFiles(root, entersPackages, `${path}/`);
    return entry.isFile() && Buffer.byteLength(path) <= MAX_PATH_BYTES ? [path] : [];
  });
}

/** The file's text, unless it is binary, huge or unreadable. */
export function readSource(path: string): string | undefined {
  const bytes = unlessUnreadable(() => (statSync(path).size <= MAX_SOURCE_BYTES ? readFileSync(path) : undefined));
  if (!bytes) return undefined;
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  return text.includes("\0") ? undefined : text;
}

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

function unlessUnreadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) return undefined;
    throw error;
  }
}
