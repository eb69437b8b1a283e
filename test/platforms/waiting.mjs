// For the checks that run outside vitest.

import { setTimeout as delay } from "node:timers/promises";

export const PATIENCE_MS = 120_000;

/** Retries a check until it stops throwing. The limit is only there to end a test that has failed. */
export async function eventually(check, patienceMs = PATIENCE_MS) {
  for (const deadline = Date.now() + patienceMs; ; await delay(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export function isRunning(processId) {
  try {
    return process.kill(processId, 0);
  } catch {
    return false;
  }
}
