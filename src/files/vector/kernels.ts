import { ProtocolError } from "../../../protocol/errors.ts";
import type { SectorCache } from "../../storage/sector-cache.ts";
import { type WebAssemblyMemory, webAssembly } from "../../storage/web-assembly.ts";
import { kernelBinary } from "./kernel-binary.ts";

/** How many numbers a kernel takes at a time. */
export const KERNEL_STEP = 32;

/** What assembly/kernels.ts exports. */
export interface Kernels {
  dotProduct(codes: number, query: number, length: number): number;
  nextCandidate(
    leaf: number,
    slot: number,
    count: number,
    width: number,
    query: number,
    queryScale: number,
    queryError: number,
    constant: number,
    linear: number,
    quadratic: number,
    least: number,
  ): number;
}

const instances = new WeakMap<WebAssemblyMemory, Kernels>();

/** Kernels that read the cache in place. They are compiled when the first search needs them. */
export function kernelsFor({ memory }: SectorCache): Kernels {
  const api = webAssembly();
  if (!api) throw unavailable("this runtime has none", "Start the daemon on a Node that has it, without --jitless");
  if (memory instanceof Error) {
    const cause = `this runtime refused the memory for it when the store was last opened (${memory.message})`;
    throw unavailable(cause, "If address space is limited (ulimit -v), allow more, and start the daemon again");
  }
  let kernels = instances.get(memory);
  if (kernels) return kernels;
  const binary = kernelBinary();
  try {
    kernels = new api.Instance(new api.Module(binary), { env: { memory } }).exports as Kernels;
  } catch (error) {
    throw unavailable(`this runtime refused it (${(error as Error).message})`, "It takes a processor with SIMD");
  }
  instances.set(memory, kernels);
  return kernels;
}

function unavailable(cause: string, remedy: string): ProtocolError {
  const message = `Vector search needs WebAssembly, and ${cause}. ${remedy}. All other calls work without it.`;
  return new ProtocolError("InvalidRequest", message);
}
