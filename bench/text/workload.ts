import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Job } from "../measure.ts";
import { randomBelow, shuffled } from "../random.ts";

const HEADER = /\.(h|hh|hpp|hxx|tcc)$/;
const CHUNK_LINES = 30;
const COMMIT_CHUNKS = 100;
const LARGE_COPIES = 10;
/** Where sectord and FTS5 would count words differently, and so give other scores: outside ASCII, and in huge words. */
const DISPUTED = /[^\t-~]|(?<![a-z\d])([a-z\d]{255})[a-z\d]+/gi;
/** What sectord also finds without its hyphens, its apostrophes, or the `v` of a version. Between two digits nothing joins. */
const RESPELLED = [
  /(?<![a-z\d])[a-z\d]+(?:(?:(?<!\d)[-']|[-'](?!\d))[a-z\d]+)+/g,
  /(?<![a-z\d])[a-z\d]+(?:(?:(?<!\d)'|'(?!\d))[a-z\d]+)+/g,
  /(?<=v)\d+(?=\.\d)/g,
];

export interface TextInput {
  chunksPath: string;
  cranfield: string | undefined;
  saveCount: number;
}
export type TextJob = Job & TextInput;

export interface Chunk {
  path: string;
  line: number;
  text: string;
}

/** Cuts a tree's headers into distinct chunks, and answers how many there are and how long. */
export function writeChunks(source: string, fraction: number, chunksPath: string): { count: number; bytes: number } {
  const paths = readdirSync(source, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && HEADER.test(entry.name))
    .map((entry) => join(entry.parentPath, entry.name));
  const byText = new Map<string, Chunk>();
  for (const path of shuffled(paths.sort(), 1).slice(0, Math.ceil(fraction * paths.length))) {
    const lines = readFileSync(path, "utf8").replace(DISPUTED, "$1 ").split("\n");
    for (let line = 0; line < lines.length; line += CHUNK_LINES) {
      const text = lines.slice(line, line + CHUNK_LINES).join("\n");
      if (!byText.has(text)) byText.set(text, { path, line: line + 1, text });
    }
  }
  const chunks = [...byText.values()];
  writeFileSync(chunksPath, JSON.stringify(chunks));
  return { count: chunks.length, bytes: chunks.reduce((bytes, { text }) => bytes + text.length, 0) };
}

export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[a-z\d]+/g) ?? [];
}

export class Workload {
  readonly chunks: Chunk[];
  /** The words that sectord finds where FTS5 does not. */
  readonly respelled = new Set<string>();
  private readonly copies: number;

  constructor({ chunksPath, scale }: TextJob) {
    this.chunks = JSON.parse(readFileSync(chunksPath, "utf8"));
    this.copies = scale === "large" ? LARGE_COPIES : 1;
    for (const { text } of this.chunks) {
      const chains = RESPELLED.flatMap((pattern) => text.toLowerCase().match(pattern) ?? []);
      for (const chain of chains) this.respelled.add(chain.replace(/[-']/g, ""));
    }
  }

  *commits(): Iterable<Chunk[]> {
    for (let copy = 0; copy < this.copies; copy++) {
      for (let first = 0; first < this.chunks.length; first += COMMIT_CHUNKS) {
        yield this.chunks.slice(first, first + COMMIT_CHUNKS);
      }
    }
  }

  /** Each is 2 or 3 words of one chunk, so common words come up as often as they are written. */
  queries(count: number, areAdjacent: boolean): string[][] {
    const random = randomBelow(2);
    const queries: string[][] = [];
    while (queries.length < count) {
      const words = wordsOf(this.chunks[random(this.chunks.length)].text);
      const length = 2 + random(2);
      const pool = areAdjacent ? words : shuffled(new Set(words.filter((word) => word.length > 2)), 1 + random(1e9));
      if (pool.length < length) continue;
      const first = random(pool.length - length + 1);
      queries.push(pool.slice(first, first + length));
    }
    return queries;
  }

  /** Ids, each with the chunk that it is to hold from then on. */
  edits(count: number): [rid: number, chunk: Chunk][] {
    const random = randomBelow(3);
    const { length } = this.chunks;
    return Array.from({ length: count }, () => [1 + random(this.copies * length), this.chunks[random(length)]]);
  }
}
