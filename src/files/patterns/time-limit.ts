// A matcher cannot pause, so it is stopped.

import type { Context, Script } from "node:vm";
import { spend } from "../work/pacing.ts";

/** The longest that one match may keep other windows waiting. */
export const MAX_STALL_MS = 100;
/** Starting the watchdog takes about 50 µs, and the work may have taken any time up to the limit. */
const WATCHDOG_COST = 10_000;
const MAX_TRIES = 5;

let runner: { script: Script; context: Context } | undefined;

/** In milliseconds. Unlike the clock, it stands still while other programs have the processor. */
function processorTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/**
 * Undefined if the work would take longer, or more of a matcher's stack than there is. It is then stopped wherever it
 * has got to, so it must change nothing that is used afterwards.
 */
export function within<Result>(limitMs: number, work: () => Result): { result: Result; ms: number } | undefined {
  const { Script, createContext } = process.getBuiltinModule("node:vm");
  runner ??= { script: new Script("work()"), context: createContext({}) };
  const { script, context } = runner;
  spend(WATCHDOG_COST);
  for (let tries = 1; ; tries++) {
    const [startedAt, usedBefore] = [performance.now(), processorTime()];
    context.work = work;
    try {
      const result: Result = script.runInContext(context, { timeout: Math.max(1, Math.ceil(limitMs)) });
      return { result, ms: Math.min(performance.now() - startedAt, processorTime() - usedBefore) };
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      const hadItsTime = processorTime() - usedBefore >= 0.8 * limitMs;
      if (hadItsTime || tries === MAX_TRIES) return undefined;
    } finally {
      context.work = undefined;
    }
  }
}

const MS_PER_RUN = 0.2;
const MS_PER_CHARACTER = 0.001;

/** The time that one pattern has for its slow matches. It earns more by the text it gets through, and can save little. */
export class Allowance {
  private ms = MAX_STALL_MS;

  /** Undefined once it is used up. */
  run<Result>(characters: number, work: () => Result): { result: Result } | undefined {
    this.ms = Math.min(MAX_STALL_MS, this.ms + MS_PER_RUN + MS_PER_CHARACTER * characters);
    const outcome = within(this.ms, work);
    this.ms -= outcome?.ms ?? this.ms;
    return outcome;
  }
}
