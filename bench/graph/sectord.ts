import { open } from "sectord";
import { type GraphStore, type Inclusion, type KeyedSymbol, type SourceFile, WALK_DEPTH } from "./graph.ts";

const LOAD_BATCH = 10_000;
const limit = Number.POSITIVE_INFINITY;

export async function openSectord(directory: string): Promise<GraphStore> {
  const store = await open(directory);
  const files = await store.define<SourceFile>("files", { key: "path" });
  const inclusions = await store.define<Inclusion>("inclusions", { key: ["from", "to"], indexes: ["to"] });
  const symbols = await store.define<KeyedSymbol>("symbols", { key: "id", indexes: ["path"] });
  return {
    async load(graph) {
      await files.append(graph.files);
      await inclusions.append(graph.inclusions);
      for (let start = 0; start < graph.symbols.length; start += LOAD_BATCH) {
        await symbols.append(graph.symbols.slice(start, start + LOAD_BATCH));
      }
      await store.checkpoint();
    },
    put: (records) => symbols.put(records),
    rename: (from, to) => symbols.updateWhere({ path: from }, { set: { path: to } }),
    reachedFrom(from) {
      const walk = { file: "inclusions", field: "to", where: { from }, repeat: { on: "from", depth: WALK_DEPTH } };
      return files.query({ where: { path: { in: walk } }, limit });
    },
    async includersOf(to) {
      const include = { source: { file: files.file, field: "path", from: "from" } } as const;
      const found = await inclusions.query({ where: { to }, orderBy: "from", select: ["from"], include, limit });
      return found.map(({ included }) => included.source[0]);
    },
    neverIncluded: () => files.query({ where: { $not: { path: { in: { file: "inclusions", field: "to" } } } }, limit }),
    mostIncluded: () => inclusions.group("to", { orderBy: "count", reverse: true, limit: 10 }),
    linesBy: (field) => symbols.group(field, { totals: { sum: { sum: "line" }, max: { max: "line" } }, limit }),
    close: () => store.close(),
  };
}
