import type { Index, KeyFile, RecordFile, Store, TextIndex } from "sectord";
import type { Location, Passage } from "./scan.ts";

export interface Source {
  path: string;
  hash: string;
  lines: number;
}

export interface DemoFiles {
  locations: RecordFile<Location>;
  locationsByName: Index<string>;
  passages: RecordFile<Passage>;
  words: TextIndex<Passage>;
  sources: RecordFile<Source>;
  sourcesByLines: Index<number>;
  paths: KeyFile;
}

async function createMissingFiles(store: Store): Promise<DemoFiles> {
  const ifMissing = true;
  const records = <Value>(file: string) => store.createRecordFile<Value>(file, { encoding: "json", ifMissing });
  const index = <Value extends string | number>(file: string, field: string, settings?: { ignoreCase: boolean }) =>
    store.createIndex<Value>(`${file}-by-${field}`, { source: { file, field }, ifMissing, ...settings });
  const text = { source: { file: "passages", fields: ["text"] }, tokenizer: "code", ifMissing } as const;

  // Calls take effect in the order they are made, so none has to wait for the one before it.
  const [locations, locationsByName, passages, words, sources, sourcesByLines, paths] = await Promise.all([
    records<Location>("locations"),
    index<string>("locations", "name", { ignoreCase: true }),
    records<Passage>("passages"),
    store.createTextIndex<Passage>("words", text),
    records<Source>("sources"),
    index<number>("sources", "lines"),
    store.createKeyFile("paths", { recsPerKey: "one", ifMissing }),
    ...["locations", "passages", "sources"].map((file) => index(file, "path")),
  ]);
  return { locations, locationsByName, passages, words, sources, sourcesByLines, paths };
}

/** Opens the demo's files. All they hold can be made again, so a store with other settings is emptied. */
export async function openFiles(store: Store): Promise<DemoFiles> {
  try {
    return await createMissingFiles(store);
  } catch (error) {
    if ((error as Error).name !== "FileExists") throw error;
    // A record file can go only after its indexes.
    const listed = (await store.list()).sort((left, right) => Number(!left.source) - Number(!right.source));
    await Promise.all(listed.map(({ file }) => store.deleteFile(file)));
    return createMissingFiles(store);
  }
}
