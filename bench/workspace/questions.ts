import { readFileSync, writeFileSync } from "node:fs";
import type { Job } from "../measure.ts";
import { randomBelow } from "../random.ts";
import type { SourceSymbol } from "../symbols.ts";

export interface WorkspaceInput {
  symbolsPath: string;
  questionsPath: string;
  /** The folder of release 0.2.0, built. */
  release: string;
}

export type WorkspaceJob = Job & WorkspaceInput;

/** What every side is asked, whatever its language. */
export interface Questions {
  /** Drawn from the records, so a common name comes up often. */
  names: string[];
  /** The first one to three letters of such names. */
  prefixes: string[];
  paths: string[];
  /** The positions of the files that are indexed again. */
  replaced: number[];
}

export function writeQuestions(files: SourceSymbol[][], path: string, fraction: number): void {
  const random = randomBelow(11);
  const symbols = files.flat();
  const draw = <Item>(length: number, item: () => Item): Item[] =>
    Array.from({ length: Math.max(5, fraction * length) }, item);
  const name = (): string => symbols[random(symbols.length)].name;
  const questions: Questions = {
    names: draw(7500, name),
    prefixes: draw(3750, () => name().slice(0, 1 + random(3))),
    paths: draw(3750, () => files[random(files.length)][0].path),
    replaced: draw(750, () => random(files.length)),
  };
  writeFileSync(path, JSON.stringify(questions));
}

export function readQuestions({ questionsPath }: WorkspaceJob): Questions {
  return JSON.parse(readFileSync(questionsPath, "utf8"));
}
