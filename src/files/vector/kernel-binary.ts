import { readFileSync } from "node:fs";

/** For the engine run from its sources. The daemon's bundle has the bytes themselves in place of this module. */
export function kernelBinary(): Uint8Array {
  return readFileSync(new URL("../../../dist/kernels.wasm", import.meta.url));
}
