import { createHash } from "node:crypto";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { open, type RecordFile, type Store } from "sectord";
import type { SourceSymbol } from "../symbols.ts";
import type { SymbolTable } from "./symbol-table.ts";

const ALL = Number.MAX_SAFE_INTEGER;

export interface SectordTable extends SymbolTable {
  store: Store;
}

const startingWith = (prefix: string) => ({ name: { startsWith: prefix, ignoreCase: true } });
const inFile = (path: string) => ({ path: { eq: path } });

/** The calls that the first release had too. */
function releasedReads(
  store: Store,
  symbols: RecordFile<SourceSymbol>,
): Omit<SectordTable, "add" | "save" | "buildIndex"> {
  return {
    store,
    checkpoint: () => store.checkpoint(),
    definitions: (name) => symbols.query({ where: { name: { eq: name, ignoreCase: true } }, limit: ALL }),
    outline: (path) => symbols.query({ where: inFile(path), orderBy: "line", limit: ALL }),
    prefixByName: (prefix) => symbols.query({ where: startingWith(prefix), orderBy: "name", limit: 100 }),
    prefixById: (prefix) => symbols.query({ where: startingWith(prefix), limit: 50 }),
    countOfKind: (kind) => symbols.count({ where: { kind: { eq: kind } } }),
    lastLines: () => symbols.query({ orderBy: "line", reverse: true, limit: 20 }),
    close: () => store.close(),
  };
}

/** Through the client and the daemon of the built release in `baseline`. */
export async function openBaselineStore(directory: string, baseline: string): Promise<Store> {
  const client: { open: typeof open } = await import(pathToFileURL(join(baseline, "dist/index.mjs")).href);
  return client.open(directory, { daemonPath: join(baseline, "dist/sectord.cjs") });
}

export async function openTuned(directory: string): Promise<SectordTable> {
  return tuned(await open(directory), async (symbols, found) => {
    const { added, removed } = await symbols.replaceWhere({ path: found[0].path }, found);
    return found.length - added + removed;
  });
}

/** It has no `replaceWhere`. */
export async function openBaseline(directory: string, baseline: string): Promise<SectordTable> {
  const store = await openBaselineStore(directory, baseline);
  return tuned(store, async (symbols, found) => {
    const calls = () => [symbols.deleteWhere({ path: found[0].path }), symbols.append(found)] as const;
    return (await store.batch(calls))[0];
  });
}

/** As the docs teach it. */
async function tuned(
  store: Store,
  save: (symbols: RecordFile<SourceSymbol>, found: SourceSymbol[]) => Promise<number>,
): Promise<SectordTable> {
  const symbols = await store.createRecordFile<SourceSymbol>("symbols", { encoding: "json" });
  const bind = (field: string, ignoreCase?: boolean): Promise<unknown> =>
    store.createIndex(`symbols-by-${field}`, { source: { file: "symbols", field }, ignoreCase });
  await bind("name", true);
  await bind("path");
  const folded = [{ field: "name", ignoreCase: true }];
  return {
    ...releasedReads(store, symbols),
    add: (found) => symbols.append(found),
    save: (found) => save(symbols, found),
    buildIndex: (field) => bind(field),
    prefixFolded: (prefix) => symbols.query({ where: startingWith(prefix), orderBy: folded, limit: 100 }),
    narrowOutline: (path) =>
      symbols.query({ where: inFile(path), orderBy: "line", select: ["name", "line"], limit: ALL }),
    groupByKind: () => symbols.group("kind"),
  };
}

/** The files and the batch of the guide in version 0.1.0: typed indexes, and a hash for each source file. */
export async function openAsFirstGuide(directory: string): Promise<SectordTable> {
  const store = await open(directory);
  const bind = (file: string, field: string, settings = {}): Promise<unknown> =>
    store.createIndex(`${file}-by-${field}`, { valueType: "string", source: { file, field }, ...settings });
  const symbols = await store.createRecordFile<SourceSymbol>("symbols", { encoding: "json" });
  await bind("symbols", "name", { ignoreCase: true });
  await bind("symbols", "path");
  const sources = await store.createRecordFile("sources", { encoding: "json" });
  await bind("sources", "path", { unique: true });

  async function save(found: SourceSymbol[]): Promise<number> {
    const { path } = found[0];
    const hash = createHash("sha256").update(path).digest("hex");
    const [removed] = await store.batch(
      () =>
        [
          symbols.deleteWhere(inFile(path)),
          sources.deleteWhere(inFile(path)),
          symbols.append(found),
          sources.append([{ path, hash }]),
        ] as const,
    );
    return removed;
  }
  return { ...releasedReads(store, symbols), add: save, save, buildIndex: (field) => bind("symbols", field) };
}
