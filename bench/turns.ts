// The machine's speed drifts by half within a run. So sides that are compared take turns within each row.

import { type MaybePromise, mix, quantile, type Sample, type Samples, timeEach, timeTogether } from "./measure.ts";
import { yieldToTwin } from "./twin.ts";

const TURNS = 20;
const IN_FLIGHT = 256;

export interface TurnOptions<Side, Input> {
  /** The share of the inputs that goes to warming the caches and the compiler. A fifth, unless it is given. */
  warmUp?: number;
  /** Times one turn, in microseconds for each input, where one call after another is not what is wanted. */
  time?: (side: Side, inputs: Input[]) => Promise<Sample>;
}

/**
 * Microseconds for each input, as a sample named `side/row` for each side. `run` answers a number that stands for
 * its result. Every side gets every input, a slice at a time, and each slice starts with another side.
 */
export async function timeInTurns<Side, Input>(
  row: string,
  sides: Record<string, Side>,
  inputs: Input[],
  run: (side: Side, input: Input) => MaybePromise<number>,
  { warmUp = 0.2, time = (side, slice) => timeEach(slice, (input) => run(side, input)) }: TurnOptions<Side, Input> = {},
): Promise<Samples> {
  const entries = Object.entries(sides);
  const first = Math.ceil(inputs.length / (1 / warmUp));
  if (first > 0) for (const [, side] of entries) await time(side, inputs.slice(0, first));
  const samples = entries.map(() => ({ value: 0, digest: 0 }));
  const sliceLength = Math.ceil((inputs.length - first) / TURNS);
  for (let start = first, turn = 0; start < inputs.length; start += sliceLength, turn++) {
    yieldToTwin();
    const slice = inputs.slice(start, start + sliceLength);
    for (let place = 0; place < entries.length; place++) {
      const position = (place + turn) % entries.length;
      const { value, digest = 0 } = await time(entries[position][1], slice);
      samples[position].value += (value * slice.length) / (inputs.length - first);
      // The digest that one run over all the inputs would give.
      samples[position].digest = (slice.reduce((sum) => mix(sum, 0), samples[position].digest) + digest) | 0;
    }
  }
  return Object.fromEntries(entries.map(([name], position) => [`${name}/${row}`, samples[position]]));
}

/** For a side that is alone in its process, and takes turns only with its twin. */
export async function timeWarm<Input>(
  inputs: Input[],
  run: (input: Input) => MaybePromise<number>,
  time = (slice: Input[]): Promise<Sample> => timeEach(slice, run),
): Promise<Sample> {
  const samples = await timeInTurns("", { run }, inputs, () => 0, { time: (_side, slice) => time(slice) });
  return Object.values(samples)[0];
}

export function timeInFlight<Input>(inputs: Input[], run: (input: Input) => Promise<number>): Promise<Sample> {
  return timeWarm(inputs, run, (slice) => timeTogether(slice, run, IN_FLIGHT));
}

/** The median and the 95th percentile in microseconds, after a fifth of the inputs. `digestOf` is not timed. */
export async function timePercentiles<Side, Input, Answer = number>(
  row: string,
  sides: Record<string, Side>,
  inputs: Input[],
  run: (side: Side, input: Input) => MaybePromise<Answer>,
  digestOf: (answer: Answer) => number = Number,
): Promise<Samples> {
  const times = new Map(Object.values(sides).map((side) => [side, [] as number[]]));
  const means = await timeInTurns(row, sides, inputs, async (side, input) => {
    const start = performance.now();
    const answer = await run(side, input);
    times.get(side)?.push(1000 * (performance.now() - start));
    return digestOf(answer);
  });
  const samples: Samples = {};
  for (const [name, side] of Object.entries(sides)) {
    const warm = times.get(side)?.slice(Math.ceil(inputs.length / 5)) ?? [];
    samples[`${name}/${row} p50`] = { value: quantile(warm, 0.5), digest: means[`${name}/${row}`].digest };
    samples[`${name}/${row} p95`] = { value: quantile(warm, 0.95) };
  }
  return samples;
}
