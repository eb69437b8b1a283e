import type { Sample } from "../../measure.ts";
import { timeInFlight, timeWarm } from "../../turns.ts";
import { digestOf, SEEK_COUNT, SEEK_SEED } from "../engine/measure-engine.ts";
import type { Workload } from "../names.ts";

export type LookUp = (name: string) => Promise<{ lr: number; value: string | null } | null>;

const SINGLE_COUNT = 25_000;
const EARLY_SEED = 9;

function digesting(lookUp: LookUp): (name: string) => Promise<number> {
  return (name) => lookUp(name).then((found) => (found?.value ? digestOf(found.lr, found.value) : 0));
}

/** V8 is still compiling during the first pass. The second has the names of the engines' `seek`, and so its answers. */
export async function timePipelined(lookUp: LookUp, workload: Workload): Promise<Record<"early" | "seek", Sample>> {
  const { value } = await timeInFlight(workload.draw(SEEK_COUNT, EARLY_SEED), digesting(lookUp));
  return { early: { value }, seek: await timeInFlight(workload.draw(SEEK_COUNT, SEEK_SEED), digesting(lookUp)) };
}

export async function timeSingly(lookUp: LookUp, workload: Workload): Promise<Sample> {
  const { value } = await timeWarm(workload.draw(SINGLE_COUNT, SEEK_SEED), digesting(lookUp));
  return { value };
}
