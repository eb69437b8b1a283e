import { directoryBytes } from "../footprint.ts";
import { type MaybePromise, type Samples, timeTogether, whenReady } from "../measure.ts";
import type { SourceSymbol } from "../symbols.ts";
import { timeInTurns } from "../turns.ts";
import type { Questions } from "./questions.ts";
import { Editor } from "./saves.ts";
import {
  digestOfContents,
  digestOfGroups,
  digestOfRows,
  digestWithoutIds,
  type Row,
  type SymbolTable,
} from "./symbol-table.ts";

const IN_FLIGHT = 16;
/** These orders can cost a side a sort of every match, so they get only a share of the prefixes. */
const PREFIX_SHARES = { byName: 2 / 3, byId: 1 / 30 };
const KINDS = ["variable", "function", "member", "macro", "enumerator"];
export const COUNTS = 150;
const SAVES_OF_A_WORN_FILE = 50;

export type Tables = Record<string, SymbolTable>;

interface Loadable<Item> {
  add(items: Item[]): MaybePromise<unknown>;
  checkpoint(): MaybePromise<unknown>;
}

export function done(work: MaybePromise<unknown>): MaybePromise<number> {
  return whenReady(work, () => 0);
}

/** Microseconds for each record, with a commit for each file and a checkpoint at the end. */
export async function measureLoad<Item>(
  row: string,
  tables: Record<string, Loadable<Item>>,
  files: Item[][],
  inFlight = 1,
): Promise<Samples> {
  const add = (table: Loadable<Item>, items: Item[]): MaybePromise<number> => done(table.add(items));
  const time = (table: Loadable<Item>, slice: Item[][]) =>
    timeTogether(slice, async (items) => add(table, items), inFlight);
  const adding = await timeInTurns(row, tables, files, add, { warmUp: 0, time });
  const finishing = await timeInTurns(row, tables, [0], (table) => done(table.checkpoint()), { warmUp: 0 });
  const count = files.reduce((sum, items) => sum + items.length, 0);
  const perRecord = (name: string): number => (adding[name].value * files.length + finishing[name].value) / count;
  return Object.fromEntries(Object.keys(adding).map((name) => [name, { value: perRecord(name) }]));
}

export function measureLoadInFlight(tables: Tables, files: SourceSymbol[][]): Promise<Samples> {
  return measureLoad("loadInFlight", tables, files, IN_FLIGHT);
}

export function measureSizes(row: string, directories: Record<string, string>): Samples {
  return Object.fromEntries(
    Object.entries(directories).map(([side, path]) => [`${side}/${row}`, { value: directoryBytes(path) }]),
  );
}

function those(tables: Tables, method: keyof SymbolTable): Record<string, Required<SymbolTable>> {
  return Object.fromEntries(Object.entries(tables).filter(([, table]) => table[method])) as Record<
    string,
    Required<SymbolTable>
  >;
}

type RowsMethod =
  "definitions" | "outline" | "narrowOutline" | "prefixFolded" | "prefixByName" | "prefixById" | "lastLines";

function timeRows(tables: Tables, method: RowsMethod, inputs: string[]): Promise<Samples> {
  const read = (table: Required<SymbolTable>, input: string): MaybePromise<Row[]> => table[method](input);
  return timeInTurns(method, those(tables, method), inputs, (table, input) =>
    whenReady(read(table, input), digestOfRows),
  );
}

export async function measureLookUps(tables: Tables, { names, paths, prefixes }: Questions): Promise<Samples> {
  return {
    ...(await timeRows(tables, "definitions", names)),
    ...(await timeRows(tables, "outline", paths)),
    ...(await timeRows(tables, "prefixFolded", prefixes)),
  };
}

/** The ids differ from here on, since each side hands them out in its own way. */
async function measureSaves(tables: Tables, files: SourceSymbol[][], length: number): Promise<Samples> {
  const editor = new Editor(files);
  const edits = Array.from({ length }, () => editor.edited());
  const editsWithNames = Array.from({ length }, () => {
    const symbols = editor.edited();
    return { symbols, name: editor.oneOf(symbols).name };
  });
  const unchanged = Array.from({ length }, () => editor.unchanged());
  const save = (table: SymbolTable, symbols: SourceSymbol[]): MaybePromise<number> => table.save(symbols);
  return {
    ...(await timeInTurns("save", tables, edits, save)),
    ...(await timeInTurns("saveAndLookUp", tables, editsWithNames, async (table, { symbols, name }) => {
      await table.save(symbols);
      return digestWithoutIds(await table.definitions(name));
    })),
    ...(await timeInTurns("saveUnchanged", tables, unchanged, save)),
    // Only its digest is of use: it shows that all sides hold the same records.
    ...(await timeInTurns(
      "savedRecords",
      tables,
      [...editor.savedPaths],
      (table, path) => whenReady(table.outline(path), digestOfContents),
      { warmUp: 0 },
    )),
  };
}

/** What a save adds lies apart from the rest of its file, which shows only after many. The saves are not timed. */
async function measureWornOutlines(tables: Tables, files: SourceSymbol[][], questions: Questions): Promise<Samples> {
  const worn = files.slice(0, Math.ceil(questions.saveCount / SAVES_OF_A_WORN_FILE));
  const editor = new Editor(worn);
  for (let saves = 0; saves < questions.saveCount; saves++) {
    const symbols = editor.edited();
    for (const table of Object.values(tables)) await table.save(symbols);
  }
  const paths = questions.paths.map(() => editor.oneOf(worn)[0].path);
  return timeInTurns("wornOutline", tables, paths, (table, path) => whenReady(table.outline(path), digestWithoutIds));
}

/** The whole job, on tables that are empty, and lie alone in their directories. */
export async function measureTables(
  tables: Tables,
  directories: Record<string, string>,
  files: SourceSymbol[][],
  questions: Questions,
): Promise<Samples> {
  const { names, paths, prefixes, saveCount } = questions;
  const somePrefixes = (share: number): string[] => prefixes.slice(0, Math.max(5, share * prefixes.length));
  const kinds = Array.from({ length: COUNTS }, (_, n) => KINDS[n % KINDS.length]);
  const define = async (table: SymbolTable, name: string): Promise<number> =>
    digestOfRows(await table.definitions(name));
  const time = (table: SymbolTable, slice: string[]) => timeTogether(slice, (name) => define(table, name), IN_FLIGHT);
  const build = (field: "kind" | "scope"): Promise<Samples> =>
    timeInTurns(`${field}Index`, tables, [field], (table) => done(table.buildIndex(field)), { warmUp: 0 });
  return {
    ...(await measureLoad("load", tables, files)),
    ...measureSizes("size", directories),
    ...(await measureLookUps(tables, questions)),
    ...(await timeInTurns("definitionsInFlight", tables, names, define, { time })),
    ...(await timeRows(tables, "narrowOutline", paths)),
    ...(await timeRows(tables, "prefixByName", somePrefixes(PREFIX_SHARES.byName))),
    ...(await timeRows(tables, "prefixById", somePrefixes(PREFIX_SHARES.byId))),
    ...(await timeInTurns("count", tables, kinds, (table, kind) => table.countOfKind(kind))),
    ...(await timeRows(tables, "lastLines", Array(25).fill(""))),
    ...(await measureSaves(tables, files, saveCount)),
    ...(await build("kind")),
    ...(await build("scope")),
    ...(await timeInTurns("group", those(tables, "groupByKind"), Array(1500).fill(0), (table) =>
      whenReady(table.groupByKind(), digestOfGroups),
    )),
    ...(await measureWornOutlines(tables, files, questions)),
  };
}
