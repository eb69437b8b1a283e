// The files of a C tree, their symbols, and which file includes which.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { MaybePromise } from "../measure.ts";
import { readSymbols } from "../symbols.ts";

export interface SourceFile {
  path: string;
  bytes: number;
  symbolCount: number;
}

export interface Inclusion {
  from: string;
  to: string;
}

export interface KeyedSymbol {
  id: string;
  name: string;
  path: string;
  line: number;
  kind: string;
}

export interface Graph {
  files: SourceFile[];
  inclusions: Inclusion[];
  symbols: KeyedSymbol[];
}

/** The same work on either database. Answers are as each gives them, and are brought into one form untimed. */
export interface GraphStore {
  load(graph: Graph): MaybePromise<unknown>;
  put(symbols: KeyedSymbol[]): MaybePromise<number[]>;
  rename(from: string, to: string): MaybePromise<number>;
  reachedFrom(path: string): MaybePromise<object[]>;
  /** The records of the files that include this one, by path. */
  includersOf(path: string): MaybePromise<object[]>;
  neverIncluded(): MaybePromise<object[]>;
  mostIncluded(): MaybePromise<object[]>;
  linesBy(field: "kind" | "path"): MaybePromise<object[]>;
  close(): MaybePromise<unknown>;
}

export const WALK_DEPTH = 3;

const INCLUDE_LINE = /^[ \t]*#[ \t]*include[ \t]*[<"]([^>"]+)[>"]/gm;

/** Indexers commonly name a symbol by a hash, so keys arrive in no order. */
export function symbolId(seed: string): string {
  return createHash("sha256").update(seed).digest("hex").slice(0, 16);
}

/** Without the compiler's search path, a name stands for the file beside its includer, or else the shortest path to one. */
function resolver(paths: string[]): (name: string, includer: string) => string | undefined {
  const known = new Set(paths);
  const byEnding = new Map<string, string>();
  for (const path of paths.toSorted((a, b) => b.length - a.length)) {
    for (let at = path.indexOf("/"); at >= 0; at = path.indexOf("/", at + 1)) byEnding.set(path.slice(at + 1), path);
  }
  return (name, includer) => {
    const beside = join(dirname(includer), name);
    return known.has(beside) && beside !== includer ? beside : byEnding.get(name);
  };
}

export function readGraph(symbolsPath: string): Graph {
  const byFile = readSymbols(symbolsPath);
  const resolve = resolver(byFile.map(([{ path }]) => path));
  const graph: Graph = { files: [], inclusions: [], symbols: [] };
  for (const symbols of byFile) {
    const from = symbols[0].path;
    const text = readFileSync(from, "latin1");
    graph.files.push({ path: from, bytes: text.length, symbolCount: symbols.length });
    const targets = new Set(Array.from(text.matchAll(INCLUDE_LINE), ([, name]) => resolve(name, from)));
    for (const to of targets) if (to) graph.inclusions.push({ from, to });
    for (const [position, { name, path, line, kind }] of symbols.entries()) {
      graph.symbols.push({ id: symbolId(`${path}#${position}`), name, path, line, kind });
    }
  }
  return graph;
}

/** How many files each file reaches in a walk. */
export function reachOf({ inclusions }: Graph): Map<string, number> {
  const targets = new Map<string, string[]>();
  for (const { from, to } of inclusions) targets.set(from, [...(targets.get(from) ?? []), to]);
  const reach = (start: string): number => {
    let reached = new Set<string>();
    for (let step = 0; step < WALK_DEPTH; step++) {
      reached = new Set([start, ...reached].flatMap((path) => targets.get(path) ?? []));
    }
    return reached.size;
  };
  return new Map(Array.from(targets.keys(), (path) => [path, reach(path)]));
}
