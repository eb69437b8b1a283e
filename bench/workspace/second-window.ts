// A window that looks a record up, over and over. It has a thread of its own, so that only the daemon can hold it up.

import { setTimeout as sleep } from "node:timers/promises";
import { parentPort, workerData } from "node:worker_threads";
import { open } from "sectord";

const store = await open(workerData);
const symbols = await store.openRecordFile("symbols");
let isAsked = false;
let longestMs = 0;
// Each message is answered with the longest wait since the one before.
parentPort?.on("message", () => {
  isAsked = true;
});
for (;;) {
  const start = performance.now();
  await symbols.exist(1);
  longestMs = Math.max(longestMs, performance.now() - start);
  if (isAsked) {
    parentPort?.postMessage(longestMs);
    [isAsked, longestMs] = [false, 0];
  }
  await sleep(1);
}
