import type { DefinedFile, Index, KeyFile, Store } from "sectord";
import type { Location, Passage } from "./scan.ts";

export interface Source {
  path: string;
  hash: string;
  lines: number;
  text: string;
}

export interface DemoFiles {
  locations: DefinedFile<Location>;
  locationsByName: Index<string>;
  passages: DefinedFile<Passage>;
  sources: DefinedFile<Source>;
  paths: KeyFile;
}

export async function openFiles(store: Store): Promise<DemoFiles> {
  // The demo of 0.1.0 left typed indexes, which refuse long names. All that its store holds can be made again.
  const listed = await store.list();
  if (listed.some(({ valueType }) => valueType === "string")) {
    for (const { file, source } of listed) if (!source) await store.deleteFile(file, { withIndexes: true });
  }
  const locations = await store.define<Location>("locations", {
    indexes: [{ field: "name", ignoreCase: true }, "path"],
  });
  return {
    locations,
    locationsByName: await store.openIndex<string>(locations.indexes[0]),
    passages: await store.define<Passage>("passages", {
      indexes: ["path"],
      text: { fields: ["text"], tokenizer: "code" },
    }),
    sources: await store.define<Source>("sources", { key: "path", indexes: ["lines"], trigrams: ["text"] }),
    paths: await store.createKeyFile("paths", { recsPerKey: "one", ifMissing: true }),
  };
}
