import { directoryBytes } from "../footprint.ts";
import {
  type MaybePromise,
  type Sample,
  type Samples,
  timeEach,
  timeInFlight,
  timeLoad,
  timeTogether,
  timeWarm,
  whenReady,
} from "../measure.ts";
import type { SourceSymbol } from "../symbols.ts";
import type { Questions } from "./questions.ts";
import { digestOfGroups, digestOfRows, type Row, type SymbolTable } from "./symbol-table.ts";

const IN_FLIGHT = 16;
/** Some orders can cost a side a sort of every match, so they get only this share of the prefixes. */
const SORTED_PREFIX_SHARE = 1 / 15;
const KINDS = ["variable", "function", "member", "macro", "enumerator"];

function timeRows<Input>(inputs: Input[], read: (input: Input) => MaybePromise<Row[]>): Promise<Sample> {
  return timeWarm(inputs, (input) => whenReady(read(input), digestOfRows));
}

/** `load` is for each record. */
export async function measureLoad(table: SymbolTable, files: Iterable<SourceSymbol[]>): Promise<Samples> {
  return { load: await timeLoad(files, table.add, table.checkpoint) };
}

export async function measureLoadInFlight(table: SymbolTable, files: SourceSymbol[][]): Promise<Samples> {
  const start = performance.now();
  await timeTogether(files, async (symbols) => whenReady(table.add(symbols), () => 0), IN_FLIGHT);
  await table.checkpoint();
  return { loadInFlight: { value: (1000 * (performance.now() - start)) / files.flat().length } };
}

export async function measureLookUps(table: SymbolTable, { names, paths, prefixes }: Questions): Promise<Samples> {
  return {
    definitions: await timeRows(names, table.definitions),
    outline: await timeRows(paths, table.outline),
    ...(table.prefixFolded && { prefixFolded: await timeRows(prefixes, table.prefixFolded) }),
  };
}

/** The whole job, on a table that is empty and lies alone in `directory`. */
export async function measureTable(
  table: SymbolTable,
  directory: string,
  files: SourceSymbol[][],
  questions: Questions,
): Promise<Samples> {
  const { names, paths, prefixes, replaced } = questions;
  const { narrowOutline, groupByKind } = table;
  const fewPrefixes = prefixes.slice(0, Math.max(5, SORTED_PREFIX_SHARE * prefixes.length));
  const samples = await measureLoad(table, files);
  samples.size = { value: directoryBytes(directory) };

  Object.assign(samples, await measureLookUps(table, questions));
  samples.definitionsInFlight = await timeInFlight(
    names,
    async (name) => digestOfRows(await table.definitions(name)),
    IN_FLIGHT,
  );
  if (narrowOutline) samples.narrowOutline = await timeRows(paths, narrowOutline);
  samples.prefixByName = await timeRows(fewPrefixes, table.prefixByName);
  samples.prefixById = await timeRows(fewPrefixes, table.prefixById);
  samples.count = await timeWarm(KINDS, table.countOfKind);
  samples.top = await timeRows([1, 2, 3, 4, 5], () => table.lastLines());

  // From here on the ids differ, because SQLite uses the highest ones again.
  samples.replace = await timeWarm(replaced, (position) => table.replace(files[position]));
  for (const field of ["kind", "scope"] as const) {
    samples[`${field}Index`] = await timeEach([field], () => whenReady(table.buildIndex(field), () => 0));
  }
  if (groupByKind) samples.group = await timeWarm(Array(25).fill(0), () => whenReady(groupByKind(), digestOfGroups));
  return samples;
}
