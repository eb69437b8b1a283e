// Snowball's stemmers, as scripts/build-stemmers.ts makes them. Text indexes store stems, so another version of them is a
// change of the file format.

import { runInThisContext } from "node:vm";
import type { Language } from "../schema/text-settings.ts";
import { packedStemmers } from "./stemmer-script.ts";

/** Its numbers are addresses in `memory`, and lengths in bytes. */
interface Stemmers {
  memory: { buffer: ArrayBuffer };
  stemmer_new(language: number): number;
  /** Frees the word, and writes the stem's address and length at `answer`. */
  stem(stemmer: number, word: number, length: number, answer: number): void;
  __wbindgen_malloc(length: number, alignment: number): number;
  __wbindgen_free(address: number, length: number, alignment: number): void;
}

const LANGUAGE_NUMBERS: Record<Language, number> = { english: 7, french: 11, german: 12, russian: 26, spanish: 29 };

let stemmers: Stemmers | undefined;

/** Not before a text index needs them, since they would add to every start. */
function loadStemmers(): Stemmers {
  const script = process.getBuiltinModule("node:zlib").brotliDecompressSync(packedStemmers());
  return runInThisContext(script.toString(), { filename: "stemmers.js" });
}

/** The function takes a word in lower case. */
export function stemmerOf(language: Language): (word: string) => string {
  stemmers ??= loadStemmers();
  const { memory, stemmer_new: create, stem, __wbindgen_malloc: allocate, __wbindgen_free: free } = stemmers;
  const stemmer = create(LANGUAGE_NUMBERS[language]);
  const answer = allocate(8, 4);
  let view = Buffer.from(memory.buffer);
  const bytes = (): Buffer => {
    // Memory that grows gets a new buffer.
    if (view.buffer !== memory.buffer) view = Buffer.from(memory.buffer);
    return view;
  };
  return (word) => {
    const length = Buffer.byteLength(word);
    const address = allocate(length, 1);
    bytes().write(word, address);
    stem(stemmer, address, length, answer);
    const [start, stemLength] = [bytes().readUInt32LE(answer), view.readUInt32LE(answer + 4)];
    const result = view.toString("utf8", start, start + stemLength);
    free(start, stemLength, 1);
    return result;
  };
}
