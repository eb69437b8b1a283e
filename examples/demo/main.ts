// Cross-references a source tree: npm run demo [-- [--ctags] DIR]

import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { open, SectordError } from "sectord";
import { ctags, hasCtags } from "./ctags.ts";
import { openFiles } from "./files.ts";
import { counted } from "./print.ts";
import { progressReporter } from "./progress.ts";
import { report } from "./report.ts";
import { lexer } from "./scan.ts";
import { listFiles, readSource } from "./source-tree.ts";
import { update } from "./update.ts";

const STORE_NAME = ".sectord-demo";
const USAGE = `usage: npm run demo [-- [--ctags] DIR]
Cross-references the source files under DIR, or the type declarations under node_modules, into ${STORE_NAME}.
With --ctags, the symbols come from Universal Ctags instead of the demo's own rough lexer.`;

// npm runs a script in the package's root, and tells it where the user is.
const workingDirectory = (process.env.npm_lifecycle_event === "demo" && process.env.INIT_CWD) || process.cwd();

function exitWith(message: string, status: number): never {
  (status === 0 ? console.log : console.error)(message);
  process.exit(status);
}

function chooseSources(args: string[]): { root: string; paths: string[] } {
  if (args[0] === "--help" || args[0] === "-h") exitWith(USAGE, 0);
  if (args.length > 1 || args[0] === "" || args[0]?.startsWith("-")) exitWith(USAGE, 2);
  if (args.length === 0) {
    const root = fileURLToPath(new URL("../../node_modules", import.meta.url));
    return { root, paths: listFiles(root, true).filter((path) => /\.d\.[cm]?ts$/.test(path)) };
  }
  const root = resolve(workingDirectory, args[0]);
  if (!isDirectory(root)) exitWith(`There is no directory at ${root}.`, 2);
  return { root, paths: listFiles(root, false) };
}

function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

async function main(): Promise<void> {
  const args = process.argv.slice(2);
  const { root, paths } = chooseSources(args.filter((argument) => argument !== "--ctags"));
  const usesCtags = args.includes("--ctags");
  if (usesCtags && !hasCtags()) exitWith("--ctags needs Universal Ctags, with JSON output, on the PATH.", 2);
  // Going on would empty the store, for what is most likely a mistyped path.
  if (!paths.some((path) => readSource(join(root, path))?.trim())) {
    exitWith(`There are no source files under ${root}. Hidden names, links and binary files do not count.`, 2);
  }
  const directory = resolve(workingDirectory, STORE_NAME);

  console.log(`Indexing ${counted(paths.length, "file")} under ${root} into ${STORE_NAME}`);
  const startMs = performance.now();
  const writer = await open(directory);
  const tree = { root, paths, scanner: usesCtags ? ctags(root) : lexer };
  const counts = await update(writer, await openFiles(writer), tree, progressReporter());
  await writer.close();
  const seconds = ((performance.now() - startMs) / 1000).toFixed(1);
  const skipped = counts.skipped > 0 ? `, ${counts.skipped} skipped (binary, huge or unreadable)` : "";
  console.log(
    `${counts.indexed} indexed, ${counts.unchanged} unchanged, ${counts.removed} removed${skipped} in ${seconds} s.`,
  );

  const reader = await open(directory);
  console.log(`\nRestarted the daemon: process ${writer.processId} has left, and ${reader.processId} reads from disk.`);
  await report(reader, await openFiles(reader));
  await reader.close();
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));
try {
  await main();
} catch (error) {
  if (!(error instanceof SectordError)) throw error;
  exitWith(`${error.name}: ${error.message}`, 1);
}
