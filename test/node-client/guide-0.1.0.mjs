// The program that the guide of 0.1.0 taught. It must keep working, so only its layout may change.

import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { open } from "sectord";

const store = await open(".sectord");
const ifMissing = true;
const bind = (file, field, settings) =>
  store.createIndex(`${file}-by-${field}`, { valueType: "string", source: { file, field }, ifMissing, ...settings });

const symbols = await store.createRecordFile("symbols", { encoding: "json", ifMissing });
const byName = await bind("symbols", "name", { ignoreCase: true });
await bind("symbols", "path");
const sources = await store.createRecordFile("sources", { encoding: "json", ifMissing });
await bind("sources", "path", { unique: true });

function findSymbols(path, text) {
  return text.split("\n").flatMap((line, position) => {
    const name = /function (\w+)/.exec(line)?.[1];
    return name ? [{ name, path, line: position + 1 }] : [];
  });
}

function replace(path, source) {
  const where = { path: { eq: path } };
  return store.batch(() => {
    symbols.deleteWhere(where);
    sources.deleteWhere(where);
    if (!source) return;
    symbols.append(findSymbols(path, source.text));
    sources.append([{ path, hash: source.hash }]);
  });
}

async function update(root) {
  const known = await sources.query({ limit: Number.MAX_SAFE_INTEGER });
  const hashes = new Map(known.map(({ record }) => [record.path, record.hash]));
  const changed = [];
  for (const path of await readdir(root, { recursive: true })) {
    if (!path.endsWith(".js")) continue;
    const text = await readFile(`${root}/${path}`, "utf8");
    const hash = createHash("sha256").update(text).digest("hex");
    if (hash !== hashes.get(path)) {
      await replace(path, { text, hash });
      changed.push(path);
    }
    hashes.delete(path);
  }
  for (const path of hashes.keys()) await replace(path, undefined);
  return { changed: changed.sort(), removed: [...hashes.keys()] };
}

await mkdir("sample", { recursive: true });
await writeFile("sample/a.js", "function parse() {}\nfunction ParseAll() {}\n");
await writeFile("sample/b.js", "function print() {}\n");
console.log(await update("sample")); // { changed: [ 'a.js', 'b.js' ], removed: [] }

await writeFile("sample/c.js", "function render() {}\n");
await rm("sample/b.js");
console.log(await update("sample")); // { changed: [ 'c.js' ], removed: [ 'b.js' ] }

const found = await symbols.query({ where: { name: { startsWith: "PAR", ignoreCase: true } }, limit: 50 });
console.log(found.map(({ record }) => `${record.path}:${record.line}`)); // [ 'a.js:1', 'a.js:2' ]

const snapshot = await store.snapshot();
const list = byName.in(snapshot);
const [total, offset] = await Promise.all([list.count(), list.rank("r")]);
const rows = await list.scan({ offset, limit: 40 });
const [first] = await symbols.in(snapshot).fetchMany(rows.map(({ lr }) => lr));
await snapshot.close();
console.log(`${offset + 1} of ${total}: ${first.name} in ${first.path}`); // 3 of 3: render in c.js

const otherWindow = await open(".sectord");
await otherWindow.watch(["symbols"], (files) => {
  console.log("refresh", files); // refresh [ 'symbols' ]
  otherWindow.close();
});
await replace("c.js", undefined);
await otherWindow.ended;
await store.close();
