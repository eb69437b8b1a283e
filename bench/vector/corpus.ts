// Makes the data that the workers read: chunks of headers, queries, and the embeddings of both.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { randomBelow, shuffled } from "../random.ts";
import { embed, MODEL_DIMENSIONS } from "./embeddings.ts";
import type { Corpus, Place } from "./workload.ts";

const HEADER = /\.(h|hh|hpp|hxx|tcc)$/;
const CHUNKS = 100_000;
const CHUNK_LINES = 15;
const QUERIES = 600;
const QUERY_WORDS = 8;

export function readChunks(source: string): Map<string, Place> {
  const paths = readdirSync(source, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && HEADER.test(entry.name))
    .map((entry) => join(entry.parentPath, entry.name));
  const places = new Map<string, Place>();
  for (const path of shuffled(paths.sort(), 1)) {
    const lines = readFileSync(path, "utf8").split("\n");
    for (let line = 0; line < lines.length; line += CHUNK_LINES) {
      const text = lines.slice(line, line + CHUNK_LINES).join("\n");
      if (/\w/.test(text) && !places.has(text)) places.set(text, { path: relative(source, path), line: line + 1 });
      if (places.size === CHUNKS) return places;
    }
  }
  return places;
}

function piecesOf(text: string, count: number): string[] {
  const length = Math.ceil(text.length / count);
  return Array.from({ length: count }, (_, piece) => text.slice(piece * length, (piece + 1) * length).toWellFormed());
}

/** For each query and each piece of one chunk, some words of that piece. */
export function queriesFrom(texts: string[], pieceCount: number): string[] {
  const random = randomBelow(2);
  const queries: string[] = [];
  while (queries.length < QUERIES * pieceCount) {
    const pieces = piecesOf(texts[random(texts.length)], pieceCount).map((piece) => piece.match(/\w+/g) ?? []);
    if (pieces.some((words) => words.length < QUERY_WORDS)) continue;
    for (const words of pieces)
      queries.push(
        shuffled(words, 1 + random(1e9))
          .slice(0, QUERY_WORDS)
          .join(" "),
      );
  }
  return queries;
}

/** The model has one size, so a wider vector is those of a chunk's pieces, side by side. */
export function makeCorpus(source: string, fraction: number, dimensions: number, scratch: string): Corpus {
  const chunks = readChunks(source);
  const texts = [...chunks.keys()];
  const count = Math.ceil(fraction * texts.length);
  const pieceCount = dimensions / MODEL_DIMENSIONS;
  const placesPath = join(scratch, "places.json");
  writeFileSync(placesPath, JSON.stringify([...chunks.values()].slice(0, count)));
  return {
    count,
    dimensions,
    placesPath,
    vectorsPath: embed(texts.flatMap((text) => piecesOf(text, pieceCount))),
    queriesPath: embed(queriesFrom(texts, pieceCount)),
  };
}
