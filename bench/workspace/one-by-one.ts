// Single records are what a layout in blocks serves worst, so they have rows of their own.

import { open, type RecordFile, type Store } from "sectord";
import { BASELINE } from "../baseline.ts";
import type { Samples } from "../measure.ts";
import { randomBelow } from "../random.ts";
import type { SourceSymbol } from "../symbols.ts";
import { timeInTurns } from "../turns.ts";
import { done } from "./measure-table.ts";
import { openBaselineStore } from "./sectord.ts";

const CALLS = 7500;
const FILES_TO_A_COMMIT = 100;

async function filled(store: Store, files: SourceSymbol[][]): Promise<RecordFile<SourceSymbol>> {
  const symbols = await store.createRecordFile<SourceSymbol>("symbols", { encoding: "json" });
  await store.createIndex("by-name", { source: { file: "symbols", field: "name" }, ignoreCase: true });
  await store.createIndex("by-path", { source: { file: "symbols", field: "path" } });
  for (let start = 0; start < files.length; start += FILES_TO_A_COMMIT) {
    await symbols.append(files.slice(start, start + FILES_TO_A_COMMIT).flat());
  }
  await store.checkpoint();
  return symbols;
}

export async function measureOneByOne(
  directoryOf: (side: string) => string,
  files: SourceSymbol[][],
  baseline: string,
): Promise<Samples> {
  const stores = [await open(directoryOf("sectord")), await openBaselineStore(directoryOf(BASELINE), baseline)];
  const sides = { sectord: await filled(stores[0], files), [BASELINE]: await filled(stores[1], files) };
  const symbols = files.flat();
  const random = randomBelow(5);
  const draw = (): number[] => Array.from({ length: CALLS }, () => 1 + random(symbols.length));
  const samples = {
    ...(await timeInTurns("fetchOne", sides, draw(), async (file, rid) => (await file.fetch(rid))?.line ?? 0)),
    ...(await timeInTurns("changeOne", sides, draw(), (file, rid) =>
      done(file.restore(rid, { ...symbols[rid - 1], line: symbols[rid - 1].line + 1 })),
    )),
    ...(await timeInTurns("renameOne", sides, draw(), (file, rid) =>
      done(file.restore(rid, { ...symbols[rid - 1], name: `${symbols[rid - 1].name}2` })),
    )),
    ...(await timeInTurns(
      "appendOne",
      sides,
      symbols.slice(0, CALLS),
      async (file, symbol) => (await file.append([symbol]))[0],
    )),
  };
  for (const store of stores) await store.close();
  return samples;
}
