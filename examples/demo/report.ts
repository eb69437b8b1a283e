import type { Store } from "sectord";
import type { DemoFiles } from "./files.ts";
import { counted, marked, place, ROWS, type Section, show } from "./print.ts";
import { type Location, REFERENCE } from "./scan.ts";
import { keepSaving } from "./second-window.ts";

const PAGES = 2;
const PAGE_SIZE = 3;
const FAVOURITE_NAME = "AbortSignal";

/** A location that is sure to be there: failing the favourite's, the one in the middle of the alphabet. */
async function chooseLocation({ locations, locationsByName }: DemoFiles): Promise<Location> {
  const [favourite] = await locations.query({ where: { name: FAVOURITE_NAME }, orderBy: "path", limit: 1 });
  if (favourite) return favourite.record;
  const [middle] = await locationsByName.scan({ offset: Math.floor((await locations.count()) / 2), limit: 1 });
  return (await locations.fetch(middle.lr)) as Location;
}

async function lookUp({ locations }: DemoFiles, name: string): Promise<Section> {
  const where = { name };
  const [count, found] = await Promise.all([
    locations.count({ where }),
    locations.query({ where, orderBy: ["path", "line"], select: ["path", "line", "kind"], limit: ROWS }),
  ]);
  const rows = found.map(({ record }) => `${record.kind.padEnd(10)} ${place(record)}`);
  return [`Look-up: ${name} is on ${counted(count, "line")}`, rows];
}

async function outline({ locations }: DemoFiles, path: string): Promise<Section> {
  const where = { path, kind: { ne: REFERENCE } };
  const found = await locations.query({ where, orderBy: ["line", "name"], limit: ROWS });
  const rows = found.map(({ record }) => `${String(record.line).padStart(7)}  ${record.kind} ${record.name}`);
  return [`Outline: the first definitions in ${path}`, rows];
}

async function sharedNames({ locations }: DemoFiles, path: string): Promise<Section> {
  const where = { path: { ne: path }, name: { in: { file: locations.file, field: "name", where: { path } } } };
  const groups = await locations.group("path", { where, orderBy: "count", reverse: true, limit: ROWS });
  const rows = groups.map(({ value, count }) => `${String(value).padEnd(32)} ${counted(count, "line")}`);
  return [`Subquery: the files that share the most names with ${path}`, rows];
}

async function prefixSearch({ locations }: DemoFiles, prefix: string): Promise<Section> {
  const found = await locations.query({
    where: { name: { startsWith: prefix, ignoreCase: true } },
    orderBy: { field: "name", ignoreCase: true },
    limit: ROWS,
  });
  const rows = found.map(({ record }) => `${record.name.padEnd(32)} ${place(record)}`);
  return [`Prefix search: ${prefix}* in any case`, rows];
}

async function fuzzyNames({ locationsByName }: DemoFiles, typed: string): Promise<Section> {
  const hits = await locationsByName.fuzzy(typed, { limit: ROWS });
  const rows = hits.map(({ value, ranges, count }) => `${marked(value, ranges).padEnd(32)} ${counted(count, "line")}`);
  return [`Fuzzy search: names like ${typed}`, rows];
}

async function fuzzyPaths({ paths }: DemoFiles, typed: string): Promise<Section> {
  const hits = await paths.fuzzy(typed, { limit: ROWS });
  return [`Fuzzy search: paths like ${typed}`, hits.map(({ key, ranges }) => marked(key, ranges))];
}

async function textSearch({ passages }: DemoFiles, typed: string): Promise<Section> {
  const hits = await passages.search(typed, { mode: "any", select: ["path", "line"], snippet: true, limit: ROWS });
  const rows = hits.flatMap(({ record, snippet }) => [
    place(record),
    `  ${snippet ? marked(snippet.text, snippet.ranges).replace(/\s+/g, " ").trim() : ""}`,
  ]);
  return [`Text search: passages with ${typed}`, rows];
}

async function grep({ sources }: DemoFiles, pattern: string): Promise<Section> {
  const lines = await sources.grep("text", pattern, { regex: true, orderBy: "path", limit: ROWS });
  const rows = lines.map(({ record, line, text, ranges }) => {
    const shown = marked(text, ranges).replace(/\s+/g, " ").trim();
    return `${place({ ...record, line })}: ${shown}`;
  });
  return [`Grep: lines that match ${pattern}`, rows];
}

async function commonKinds({ locations }: DemoFiles): Promise<Section> {
  const groups = await locations.group("kind", { orderBy: "count", reverse: true, limit: ROWS });
  const rows = groups.map(({ value, count }) => `${String(value).padEnd(10)} ${counted(count, "line")}`);
  return ["Groups: the most common kinds, read without an index", rows];
}

async function longestFiles({ sources }: DemoFiles): Promise<Section> {
  const longest = await sources.query({ orderBy: "lines", reverse: true, select: ["path", "lines"], limit: ROWS });
  const high = 10 ** String(longest[0].record.lines).length;
  const low = Math.floor(high / 100);
  const count = await sources.count({ where: { lines: { ge: low, lt: high } } });
  const rows = longest.slice(0, count).map(({ record }) => `${String(record.lines).padStart(7)}  ${record.path}`);
  return [`Range: ${counted(count, "file")} of ${low} to ${high - 1} lines, the longest first`, rows];
}

/** Several calls see one commit through a snapshot. */
async function cursorPages(store: Store, files: DemoFiles, from: string): Promise<Section> {
  const snapshot = await store.snapshot();
  const locations = files.locations.in(snapshot);
  const cursor = await files.locationsByName.in(snapshot).openCursor();
  await cursor.seekGe(from);
  const rows: string[] = [];
  let pageNumber = 0;
  for await (const { lrs } of cursor.pages({ pageSize: PAGE_SIZE })) {
    rows.push(`page ${++pageNumber}`);
    for (const location of await locations.fetchMany(lrs)) {
      if (location) rows.push(`  ${location.name.padEnd(30)} ${place(location)}`);
    }
    if (pageNumber === PAGES) break;
  }
  await snapshot.close();
  return [`Cursor pages: locations by name, from ${from} on`, rows];
}

/** The first few words of a name, each cut short enough for any search. */
function wordsOf(name: string): string[] {
  const words = name.match(/\p{Lu}?[\p{Ll}\p{N}]+|\p{Lu}+(?!\p{Ll})/gu) ?? [name];
  return words.slice(0, 4).map((word) => start(word, 40));
}

function start(text: string, length: number): string {
  return [...text].slice(0, length).join("").toLowerCase();
}

/** A regular expression for the start of a name. */
function asPattern(name: string): string {
  const characters = [...name].slice(0, 40);
  return characters.join("").replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

/** What a person in a hurry types: `abosig` for `AbortSignal`. */
function abbreviation(name: string): string {
  return wordsOf(name)
    .map((word) => start(word, 3))
    .join("");
}

export async function report(store: Store, files: DemoFiles): Promise<void> {
  const [sources, locations] = await Promise.all([files.sources.count(), files.locations.count()]);
  console.log(`The store holds ${counted(sources, "file")} and ${counted(locations, "location")}.`);
  if (locations === 0) {
    console.log("There is nothing to look up. Try a directory with source files in it.");
    return;
  }
  const { name, path } = await chooseLocation(files);
  console.log("A second window now saves one file over and over. Each answer is of one commit all the same.");
  const stopSaving = await keepSaving(store.directory, path);
  await show(() => lookUp(files, name));
  await show(() => outline(files, path));
  await show(() => sharedNames(files, path));
  await show(() => prefixSearch(files, start(name, 5)));
  await show(() => commonKinds(files));
  await show(() => longestFiles(files));
  await show(() => cursorPages(store, files, start(name, 5)));
  await show(() => fuzzyNames(files, abbreviation(name)));
  await show(() => fuzzyPaths(files, abbreviation(path.slice(path.lastIndexOf("/") + 1))));
  await show(() => textSearch(files, wordsOf(name).join(" ")));
  await show(() => grep(files, `${asPattern(name)}\\w*\\W`));
  console.log(`\nThe second window saved ${counted(await stopSaving(), "time")} meanwhile.`);
}
