import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Departure } from "../session/departure.ts";

const PING_MS = 250;
/** How many pings in a row an owner may ignore before the OS is asked whether it is paused. */
const PINGS_IF_PAUSED: Record<Departure, number> = { program: 6, script: 40 };
/** A minute, for an owner that hangs in a way that the OS does not show. */
const PINGS_IF_RUNNING = 240;

/**
 * Tells a follower whose input has ended when to stop waiting for its owner. Silence alone does not tell: an owner that
 * parses a large message, waits for a slow disk or is starved of CPU is silent too, and will still store the writes.
 */
export class OwnerPulse {
  private timer: NodeJS.Timeout | undefined;
  private ignoredPings = 0;

  /** `ping` says whether it sent one. */
  start(ownerProcessId: number, departure: Departure, ping: () => boolean, giveUp: () => void): void {
    const beat = (): void => {
      if (!ping()) return;
      const ignored = this.ignoredPings++;
      const isTimeToAsk = ignored > 0 && ignored % PINGS_IF_PAUSED[departure] === 0;
      if (ignored === PINGS_IF_RUNNING || (isTimeToAsk && isPaused(ownerProcessId))) giveUp();
    };
    this.stop();
    this.timer = setInterval(beat, PING_MS);
    beat();
  }

  noteSignOfLife(): void {
    this.ignoredPings = 0;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}

/** Whether a signal or a debugger has stopped the process. Windows does not say. */
function isPaused(processId: number): boolean {
  try {
    if (process.platform === "win32") return false;
    if (process.platform === "linux")
      return /^State:\s*[Tt]/m.test(readFileSync(`/proc/${processId}/status`, "latin1"));
    return /^\s*T/.test(execFileSync("/bin/ps", ["-o", "state=", "-p", String(processId)], { encoding: "latin1" }));
  } catch {
    return false;
  }
}
