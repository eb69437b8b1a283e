import { readFileSync } from "node:fs";
import { errnoOf } from "../../storage/file-system.ts";

const POLL_MS = 250;

/** Answers a function that ends the watch. */
export function whenProcessDies(processId: number, action: () => void): () => void {
  // Signalling 0 or a negative id would reach a whole group.
  if (processId <= 0) return () => {};
  const wasParent = process.ppid === processId;
  const poll = setInterval(() => {
    // A dead process that nobody has reaped still takes signals.
    if (takesSignals(processId) && (wasParent ? process.ppid === processId : !isZombie(processId))) return;
    clearInterval(poll);
    action();
  }, POLL_MS).unref();
  return () => clearInterval(poll);
}

function takesSignals(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return errnoOf(error) === "EPERM";
  }
}

function isZombie(processId: number): boolean {
  try {
    return process.platform === "linux" && /^State:\s*Z/m.test(readFileSync(`/proc/${processId}/status`, "latin1"));
  } catch {
    return false;
  }
}
