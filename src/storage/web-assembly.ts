// The little of WebAssembly that the daemon uses. Node's types leave it out, and some runtimes do too.

import { readFileSync } from "node:fs";

export interface WebAssemblyMemory {
  readonly buffer: ArrayBuffer;
}

interface WebAssemblyApi {
  Memory: new (pages: { initial: number; maximum: number }) => WebAssemblyMemory;
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
}

const PAGE_BYTES = 65_536;
/**
 * V8 reserves 10 GiB around a memory. Under a lower limit it collects garbage several times before it gives up, which
 * slows the start. Under one just above, the reservation would leave no room for the heap.
 */
const MIN_ADDRESS_SPACE_BYTES = 16 * 2 ** 30;

export function webAssembly(): WebAssemblyApi | undefined {
  return (globalThis as { WebAssembly?: WebAssemblyApi }).WebAssembly;
}

/** Undefined without WebAssembly, or without the gigabytes of address space that V8 reserves around such a memory. */
export function allocateMemory(bytes: number): WebAssemblyMemory | undefined {
  if (addressSpaceLimit() < MIN_ADDRESS_SPACE_BYTES) return undefined;
  const api = webAssembly();
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return api && new api.Memory({ initial: pages, maximum: pages });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** What `ulimit -v` has set. Only Linux tells. */
function addressSpaceLimit(): number {
  if (process.platform !== "linux") return Number.POSITIVE_INFINITY;
  try {
    const limit = /^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "latin1"));
    return limit ? Number(limit[1]) : Number.POSITIVE_INFINITY;
  } catch {
    // A sandbox may hide /proc.
    return Number.POSITIVE_INFINITY;
  }
}
