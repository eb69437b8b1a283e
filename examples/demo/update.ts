import { createHash } from "node:crypto";
import { join } from "node:path";
import type { Store } from "sectord";
import type { DemoFiles } from "./files.ts";
import { countLines, type Location, type Scanner, type SourceText, splitIntoPassages } from "./scan.ts";
import { readSource } from "./source-tree.ts";

export interface Tree {
  root: string;
  paths: string[];
  scanner: Scanner;
}

type Outcome = "indexed" | "unchanged" | "removed" | "skipped";
type HashedSource = SourceText & { hash: string };

/** Commits that are under way together share a sync. */
const FILES_IN_FLIGHT = 16;

/** The calls that take a file out of the store. The bound indexes follow by themselves. */
function forget({ locations, passages, sources, paths }: DemoFiles, path: string): void {
  for (const records of [locations, passages, sources]) records.deleteWhere({ path });
  paths.delete(path);
}

async function replace(store: Store, files: DemoFiles, source: HashedSource, found: Location[]): Promise<Outcome> {
  const { path, text, hash } = source;
  try {
    await store.batch(() => {
      // These write only what differs from the stored records.
      files.locations.replaceWhere({ path }, found);
      files.passages.replaceWhere({ path }, splitIntoPassages(source));
      files.sources.put([{ path, hash, lines: countLines(text), text }]);
      files.paths.insert(path);
    });
    return "indexed";
  } catch (error) {
    // A generated file can hold more locations than one message.
    if ((error as Error).name !== "LimitExceeded") throw error;
    await store.batch(() => forget(files, path));
    return "skipped";
  }
}

async function storedHashes({ sources }: DemoFiles): Promise<Map<string, string>> {
  const hashes = new Map<string, string>();
  for await (const { record } of sources.entries({ select: ["path", "hash"] })) hashes.set(record.path, record.hash);
  // The demo of 0.3.0 stored no text, so such a file has to be saved again.
  const withoutText = sources.entries({ where: { $not: { text: {} } }, select: ["path"] });
  for await (const { record } of withoutText) hashes.set(record.path, "");
  return hashes;
}

/** Makes the store describe exactly this tree. Each file changes in a commit of its own. */
export async function update(
  store: Store,
  files: DemoFiles,
  { root, paths, scanner }: Tree,
  onProgress: (fraction: number) => void,
): Promise<Record<Outcome, number>> {
  const counts = { indexed: 0, unchanged: 0, removed: 0, skipped: 0 };
  const stale = await storedHashes(files);
  let writing: Promise<Outcome[]> = Promise.resolve([]);

  const readIfChanged = (path: string): HashedSource[] => {
    const text = readSource(join(root, path));
    if (text === undefined) {
      if (!stale.has(path)) counts.skipped++;
      return [];
    }
    const hash = createHash("sha256").update(scanner.name).update(text).digest("base64");
    const isUnchanged = hash === stale.get(path);
    stale.delete(path);
    if (isUnchanged) counts.unchanged++;
    return isUnchanged ? [] : [{ path, text, hash }];
  };

  for (let start = 0; start < paths.length; start += FILES_IN_FLIGHT) {
    const changed = paths.slice(start, start + FILES_IN_FLIGHT).flatMap(readIfChanged);
    // The daemon writes the files before these while these are scanned.
    const [found, outcomes] = await Promise.all([scanner.scan(changed), writing]);
    for (const outcome of outcomes) counts[outcome]++;
    writing = Promise.all(changed.map((source, position) => replace(store, files, source, found[position])));
    onProgress(start / paths.length);
  }
  for (const outcome of await writing) counts[outcome]++;
  await Promise.all([...stale.keys()].map((path) => store.batch(() => forget(files, path))));
  onProgress(1);
  return { ...counts, removed: stale.size };
}
