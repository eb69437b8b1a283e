import { open } from "sectord";
import { quantile, type Sample } from "../../measure.ts";
import { yieldToTwin } from "../../twin.ts";
import type { Workload } from "../names.ts";

const LOOK_UP_INTERVAL_MS = 2;

/** The 99th percentile, in microseconds, of one window's look-ups while another loads. */
export async function timeSecondWindow(directory: string, workload: Workload, pairCount: number): Promise<Sample> {
  const first = await open(directory);
  const loaded = await first.createIndex("pairs", { valueType: "string" });
  const second = await open(directory);
  const cursor = await (await second.openIndex<string>("pairs")).openCursor();
  const names = workload.draw(10_000, 8);
  yieldToTwin();

  // Asking on a timer, not after each answer, makes a stall count for as long as it lasts.
  const waits: Promise<number>[] = [];
  const timer = setInterval(() => {
    const start = performance.now();
    waits.push(cursor.seekGe(names[waits.length % names.length]).then(() => performance.now() - start));
  }, LOOK_UP_INTERVAL_MS);
  for (const pairs of workload.batches(pairCount)) await loaded.insertMany(pairs);
  await first.checkpoint();
  clearInterval(timer);

  const waitsMs = await Promise.all(waits);
  await second.close();
  await first.close();
  return { value: 1000 * quantile(waitsMs, 0.99) };
}
