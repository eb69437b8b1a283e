import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Job } from "../measure.ts";
import { randomBelow } from "../random.ts";

const SOURCE_FILE = /\.(h|hh|hpp|hxx|tcc|c|cc|cpp|rs|go|java|py|ts|js)$/;
const IDENTIFIER = /\b[A-Za-z_]\w{2,199}\b/g;

/** Writes the distinct identifiers of a source tree, one a line, and answers how many there are. */
export function extractNames(sourceDirectory: string, outputPath: string): number {
  const symbols = new Set<string>();
  for (const entry of readdirSync(sourceDirectory, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile() || !SOURCE_FILE.test(entry.name)) continue;
    const text = readFileSync(join(entry.parentPath, entry.name), "latin1");
    for (const symbol of text.match(IDENTIFIER) ?? []) symbols.add(symbol);
  }
  writeFileSync(outputPath, [...symbols].sort().join("\n"));
  return symbols.size;
}

export interface PairInput {
  namesPath: string;
  /** At the normal scale. */
  pairCount: number;
}

export type PairJob = Job & PairInput;

export function pairCountOf({ scale, pairCount }: PairJob): number {
  return scale === "large" ? 10 * pairCount : pairCount;
}

export type Pair = [id: number, name: string];

export const BATCH_SIZE = 1000;
const LOAD_SEED = 1;

/** Names drawn at random, with repeats, from the extracted symbols. */
export class Workload {
  private readonly symbols: string[];

  constructor(namesPath: string) {
    // Slices of one long string are slower to read than strings of their own, for some stores more than others.
    this.symbols = JSON.parse(JSON.stringify(readFileSync(namesPath, "latin1").split("\n")));
  }

  draw(count: number, seed: number): string[] {
    const random = randomBelow(seed);
    return Array.from({ length: count }, () => this.symbols[random(this.symbols.length)]);
  }

  *batches(pairCount: number): Generator<Pair[]> {
    const random = randomBelow(LOAD_SEED);
    for (let first = 1; first <= pairCount; first += BATCH_SIZE) {
      yield Array.from({ length: BATCH_SIZE }, (_, i): Pair => [first + i, this.symbols[random(this.symbols.length)]]);
    }
  }
}
