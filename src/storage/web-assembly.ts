// The little of WebAssembly that the daemon uses. Node's types leave it out, and some runtimes do too.

export interface WebAssemblyMemory {
  readonly buffer: ArrayBuffer;
}

interface WebAssemblyApi {
  Memory: new (pages: { initial: number; maximum: number }) => WebAssemblyMemory;
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
}

const PAGE_BYTES = 65_536;

export function webAssembly(): WebAssemblyApi | undefined {
  return (globalThis as { WebAssembly?: WebAssemblyApi }).WebAssembly;
}

/** Undefined without WebAssembly, or without the gigabytes of address space that V8 reserves around such a memory. */
export function allocateMemory(bytes: number): WebAssemblyMemory | undefined {
  const api = webAssembly();
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return api && new api.Memory({ initial: pages, maximum: pages });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
