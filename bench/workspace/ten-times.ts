import { residentBytes } from "../footprint.ts";
import { type Samples, timeLoad } from "../measure.ts";
import type { SourceSymbol } from "../symbols.ts";
import { measureLookUps } from "./measure-table.ts";
import type { Questions } from "./questions.ts";
import type { SectordTable } from "./sectord.ts";

const COPIES = 10;

// Each copy has names and paths of its own, so a look-up finds as many rows as in the smaller run.
const nameIn = (name: string, copy: number): string => `${name}${copy % COPIES}`;
const pathIn = (path: string, copy: number): string => `/${copy % COPIES}${path}`;

function* copiesOf(files: SourceSymbol[][]): Generator<SourceSymbol[]> {
  for (let copy = 0; copy < COPIES; copy++) {
    for (const symbols of files) {
      yield symbols.map((symbol) => ({ ...symbol, name: nameIn(symbol.name, copy), path: pathIn(symbol.path, copy) }));
    }
  }
}

export async function measureTenTimes(
  table: SectordTable,
  files: SourceSymbol[][],
  questions: Questions,
): Promise<Samples> {
  const spread = { ...questions, names: questions.names.map(nameIn), paths: questions.paths.map(pathIn) };
  return {
    "sectord/load": await timeLoad(copiesOf(files), table.add, table.checkpoint),
    ...(await measureLookUps({ sectord: table }, spread)),
    "sectord/memory": { value: residentBytes(table.store.processId) },
  };
}
