import { readFileSync, writeFileSync } from "node:fs";
import type { Job } from "../measure.ts";
import { randomBelow } from "../random.ts";
import type { SourceSymbol } from "../symbols.ts";

export interface WorkspaceInput {
  symbolsPath: string;
  questionsPath: string;
  /** The first row's saves as JSON, for the sides in Python. */
  savesPath: string;
  /** The folder of the baseline, built. */
  baseline: string;
}

export type WorkspaceJob = Job & WorkspaceInput;

/** What every side is asked, whatever its language. */
export interface Questions {
  /** Drawn from the records, so a common name comes up often. */
  names: string[];
  /** The first one to three letters of such names. */
  prefixes: string[];
  paths: string[];
  /** For each row that saves. */
  saveCount: number;
}

export function writeQuestions(files: SourceSymbol[][], path: string, fraction: number): Questions {
  const random = randomBelow(11);
  const symbols = files.flat();
  const scaled = (count: number): number => Math.max(5, Math.floor(fraction * count));
  const draw = <Item>(count: number, item: () => Item): Item[] => Array.from({ length: scaled(count) }, item);
  const name = (): string => symbols[random(symbols.length)].name;
  // With a quarter of these, the daemons' compilers still take 50 to 160 µs of each timed call.
  const questions: Questions = {
    names: draw(20_000, name),
    prefixes: draw(15_000, () => name().slice(0, 1 + random(3))),
    paths: draw(15_000, () => files[random(files.length)][0].path),
    saveCount: scaled(5000),
  };
  writeFileSync(path, JSON.stringify(questions));
  return questions;
}

export function readQuestions({ questionsPath }: WorkspaceJob): Questions {
  return JSON.parse(readFileSync(questionsPath, "utf8"));
}
