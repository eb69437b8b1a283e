import { yieldToTwin } from "./twin.ts";

const BATCHES_TO_A_TURN = 50;

/** One figure, and a digest of the answers that all sides must share. */
export interface Sample {
  value: number;
  digest?: number;
}

export type Samples = Record<string, Sample>;

export type Scale = "normal" | "large";

/** One side's turn. A large one has ten times the data. */
export interface Job {
  side: string;
  scale: Scale;
  /** Empty, and deleted afterwards. */
  directory: string;
}

export type Measurer<SuiteJob> = (job: SuiteJob) => Promise<Samples>;

/** The whole of a worker: it measures the side that its job names, and prints the samples. */
export async function work<SuiteJob extends Job>(measurers: Record<string, Measurer<SuiteJob>>): Promise<void> {
  const job: SuiteJob = JSON.parse(process.argv[2]);
  console.log(JSON.stringify(await measurers[job.side](job)));
}

export type MaybePromise<Value> = Value | Promise<Value>;

export function mix(digest: number, value: number): number {
  return (Math.imul(digest, 31) + value) | 0;
}

export function mixText(digest: number, text: string): number {
  let mixed = digest;
  for (let i = 0; i < text.length; i++) mixed = mix(mixed, text.charCodeAt(i));
  return mixed;
}

/** Each item's number is scrambled before it is added, so that two differences do not cancel out. */
export function digestInAnyOrder<Item>(items: Item[], numberOf: (item: Item) => number): number {
  let digest = items.length;
  for (const item of items) {
    const spread = Math.imul(numberOf(item), 0x9e3779b1);
    digest = (digest + (spread ^ (spread >>> 15))) | 0;
  }
  return digest;
}

/** Microseconds for each input, one at a time. `run` answers a number that stands for its result. */
export async function timeEach<Input>(inputs: Input[], run: (input: Input) => MaybePromise<number>): Promise<Sample> {
  let digest = 0;
  const start = performance.now();
  for (let i = 0; i < inputs.length; i++) {
    const outcome = run(inputs[i]);
    digest = mix(digest, typeof outcome === "number" ? outcome : await outcome);
  }
  return { value: (1000 * (performance.now() - start)) / inputs.length, digest };
}

/** As `timeEach`, with `inFlight` calls under way at all times. */
export async function timeTogether<Input>(
  inputs: Input[],
  run: (input: Input) => Promise<number>,
  inFlight: number,
): Promise<Sample> {
  const outcomes = new Float64Array(inputs.length);
  let next = 0;
  const keepAsking = async (): Promise<void> => {
    for (let i = next++; i < inputs.length; i = next++) outcomes[i] = await run(inputs[i]);
  };
  const start = performance.now();
  await Promise.all(Array.from({ length: inFlight }, keepAsking));
  return { value: (1000 * (performance.now() - start)) / inputs.length, digest: outcomes.reduce(mix, 0) };
}

/** Microseconds for each item. Making the batches is not timed. */
export async function timeLoad<Item>(
  batches: Iterable<Item[]>,
  commit: (batch: Item[]) => MaybePromise<unknown>,
  finish: () => MaybePromise<unknown>,
): Promise<Sample> {
  let milliseconds = 0;
  let count = 0;
  let batchCount = 0;
  for (const batch of batches) {
    if (++batchCount % BATCHES_TO_A_TURN === 0) yieldToTwin();
    const start = performance.now();
    await commit(batch);
    milliseconds += performance.now() - start;
    count += batch.length;
  }
  const start = performance.now();
  await finish();
  return { value: (1000 * (milliseconds + performance.now() - start)) / count };
}

export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(share * values.length))];
}

export function whenReady<Value, Mapped>(
  value: MaybePromise<Value>,
  map: (value: Value) => Mapped,
): MaybePromise<Mapped> {
  return value instanceof Promise ? value.then(map) : map(value);
}
