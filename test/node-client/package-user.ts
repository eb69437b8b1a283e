// A user's program. .ci/check-npm-package compiles it against the installed package, as ESM and as CommonJS, and runs it.

import { open, SectordError, type Store } from "sectord";

interface Note {
  title: string;
}

async function write(): Promise<void> {
  await using store = await open("store");
  const notes = await store.createRecordFile<Note>("notes", { encoding: "json" });
  const words = await store.createKeyFile("words", { recsPerKey: "many" });
  const blobs = await store.createRecordFile("blobs", { encoding: "bytes" });
  const stamps = await store.createIndex("stamps", { valueType: "int64" });
  await store.createIndex("by-title", { valueType: "string", source: { file: "notes", field: "title" } });
  const [rids] = await store.batch(() => [notes.append([{ title: "pear" }, { title: "fig" }]), words.insert("fruit")]);
  await store.batch(() => {
    for (const rid of rids) words.includeRecId("fruit", rid);
  });
  await store.transaction(async (transaction) => {
    await blobs.in(transaction).insert(1, Uint8Array.of(0, 255));
    await stamps.in(transaction).insert(1, 2n ** 53n + 1n);
  });
}

async function read(): Promise<void> {
  await using store = await open("store");
  await using cursor = await (await store.openIndex<string>("by-title")).openCursor();
  const found: unknown[] = [];
  for await (const { value } of cursor) found.push(value.toUpperCase());
  found.push(await (await store.openKeyFile("words")).getRecIds("fruit"));
  found.push(await (await store.openRecordFile<Uint8Array>("blobs")).fetch(1));
  found.push((await (await store.openIndex("stamps")).findLr(1)).value);
  found.push(await store.openIndex("missing").catch((error) => error instanceof SectordError && error.name));
  console.log(found.join(" "));
}

/** Never called: each line must fail to compile. */
export async function mistakes(store: Store): Promise<void> {
  const notes = await store.openRecordFile<Note>("notes");
  const sizes = await store.createIndex("sizes", { valueType: "int32" });
  // @ts-expect-error A record has its file's type.
  notes.insert(1, { title: 1 });
  // @ts-expect-error A record may be missing.
  (await notes.fetch(1)).title;
  // @ts-expect-error A value has its index's type.
  sizes.insert(1, "one");
  const entries = notes.entries({ select: [], orderBy: [{ field: "title", ignoreCase: true }] });
  // @ts-expect-error A field that is not selected may be missing.
  for await (const { record } of entries) record.title.length;
  const [{ record }] = await (await store.openTextIndex<Note>("words")).search("pear", { select: ["title"] });
  // @ts-expect-error A selected field has its type.
  record.title satisfies number;
  const byBoth = await store.createIndex("by-both", { source: { file: "notes", fields: ["title", "size"] } });
  // @ts-expect-error A compound index has arrays.
  byBoth.count({ match: { in: [record.title.trim()] } });
  // @ts-expect-error A key file needs recsPerKey.
  store.createKeyFile("words", {});
  // @ts-expect-error Parameters are the protocol's.
  store.call("key/find", { file: "words" });
}

write().then(read);
