import { directoryBytes } from "../footprint.ts";
import { type MaybePromise, type Samples, timeTogether, whenReady } from "../measure.ts";
import type { SourceSymbol } from "../symbols.ts";
import { timeInTurns } from "../turns.ts";
import type { Questions } from "./questions.ts";
import { digestOfGroups, digestOfRows, type Row, type SymbolTable } from "./symbol-table.ts";

const IN_FLIGHT = 16;
/** Some orders can cost a side a sort of every match, so they get only this share of the prefixes. */
const SORTED_PREFIX_SHARE = 1 / 15;
const KINDS = ["variable", "function", "member", "macro", "enumerator"];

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

/** The whole job, on tables that are empty, and lie alone in their directories. */
export async function measureTables(
  tables: Tables,
  directories: Record<string, string>,
  files: SourceSymbol[][],
  questions: Questions,
): Promise<Samples> {
  const { names, paths, prefixes, replaced } = questions;
  const fewPrefixes = prefixes.slice(0, Math.max(5, SORTED_PREFIX_SHARE * prefixes.length));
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
    ...(await timeRows(tables, "prefixByName", fewPrefixes)),
    ...(await timeRows(tables, "prefixById", fewPrefixes)),
    ...(await timeInTurns("count", tables, [...KINDS, ...KINDS], (table, kind) => table.countOfKind(kind))),
    ...(await timeRows(tables, "lastLines", Array(10).fill(""))),
    // From here on the ids differ, because SQLite uses the highest ones again.
    ...(await timeInTurns("replace", tables, replaced, (table, position) => table.replace(files[position]))),
    ...(await build("kind")),
    ...(await build("scope")),
    ...(await timeInTurns("group", those(tables, "groupByKind"), Array(25).fill(0), (table) =>
      whenReady(table.groupByKind(), digestOfGroups),
    )),
  };
}
