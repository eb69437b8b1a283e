import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { open } from "sectord";
import { quantile, type Samples } from "../../measure.ts";
import { yieldToTwin } from "../../twin.ts";
import type { Workload } from "../names.ts";

const START_COUNT = 21;

/** Microseconds from nothing to a look-up's answer, in turn with running an empty script. */
export async function timeStarts(storePath: string, scratch: string, workload: Workload): Promise<Samples> {
  const emptyScript = join(scratch, "empty.cjs");
  writeFileSync(emptyScript, "");
  const emptyMs: number[] = [];
  const daemonMs: number[] = [];
  for (const name of workload.draw(START_COUNT, 7)) {
    yieldToTwin();
    let start = performance.now();
    await once(spawn(process.execPath, [emptyScript]), "exit");
    emptyMs.push(performance.now() - start);

    start = performance.now();
    const store = await open(storePath);
    await (await store.openIndex<string>("pairs")).getValues("EQ", name);
    daemonMs.push(performance.now() - start);
    await store.close();
  }
  return { start: { value: 1000 * quantile(daemonMs, 0.5) }, emptyStart: { value: 1000 * quantile(emptyMs, 0.5) } };
}
