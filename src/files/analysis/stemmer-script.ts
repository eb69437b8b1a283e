import { readFileSync } from "node:fs";

/** For the engine run from its sources. The daemon's bundle has the bytes themselves in place of this module. */
export function packedStemmers(): Uint8Array {
  return readFileSync(new URL("../../../dist/stemmers.js.br", import.meta.url));
}
