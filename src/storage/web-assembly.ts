// The little of WebAssembly that the daemon uses. Node's types leave it out, and some runtimes do too.

import { MEBIBYTE } from "../../protocol/limits.ts";

export interface WebAssemblyMemory {
  readonly buffer: ArrayBuffer;
}

interface WebAssemblyApi {
  Memory: new (pages: { initial: number; maximum: number }) => WebAssemblyMemory;
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
}

/** A buffer that may grow takes addresses for that, and no memory. */
const GrowingBuffer: new (bytes: number, options: { maxByteLength: number }) => ArrayBuffer = ArrayBuffer;

const PAGE_BYTES = 65_536;
const HEAP_ROOM_BYTES = 256 * MEBIBYTE;

export function webAssembly(): WebAssemblyApi | undefined {
  return (globalThis as { WebAssembly?: WebAssemblyApi }).WebAssembly;
}

/** Or why there is none. A runtime may reserve gigabytes of address space around a memory, and only trying tells. */
export function allocateMemory(bytes: number): WebAssemblyMemory | Error {
  const api = webAssembly();
  if (!api) return new Error("There is no WebAssembly.");
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    const memory = new api.Memory({ initial: pages, maximum: pages });
    // This throws if the memory only just fits. The daemon would then die later, as its heap grew.
    new GrowingBuffer(0, { maxByteLength: HEAP_ROOM_BYTES });
    return memory;
  } catch (error) {
    if (error instanceof RangeError) return error;
    throw error;
  }
}
