import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { SymbolTable } from "./symbol-table.ts";

export async function openThreaded(directory: string): Promise<SymbolTable> {
  const thread = new Worker(new URL("sqlite-thread.mjs", import.meta.url), { workerData: directory });
  const [methods]: string[][] = await once(thread, "message");
  const waiting: ((answer: unknown) => void)[] = [];
  thread.on("message", (answer) => waiting.shift()?.(answer));
  const remote =
    (method: string) =>
    (...values: unknown[]): Promise<unknown> =>
      new Promise((resolve) => {
        waiting.push(resolve);
        thread.postMessage([method, values]);
      });
  const table = Object.fromEntries(methods.map((method) => [method, remote(method)])) as unknown as SymbolTable;
  return { ...table, close: () => remote("close")().then(() => thread.terminate()) };
}
