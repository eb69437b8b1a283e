import { type MaybePromise, mix, type Sample, type Samples, timeLoad, whenReady } from "../../measure.ts";
import { randomBelow } from "../../random.ts";
import { timeWarm } from "../../turns.ts";
import { BATCH_SIZE, type Pair, type PairJob, pairCountOf, Workload } from "../names.ts";
import type { Contender, Visit } from "./contender.ts";

export const SEEK_COUNT = 100_000;
export const SEEK_SEED = 2;
const RECORD_COUNT = 200_000;
const RECORD_BYTES = 200;
const SCAN_COUNT = 10;
const PARTS = ["alloc", "Buffer", "_MASK", "thread", "socket"];
/** A quick operation is repeated for this long, so that the clock and the compiler do not decide its figure. */
const MIN_MEASURED_MS = 200;

export function digestOf(id: number, name: string): number {
  return id + name.length + name.charCodeAt(name.length - 1);
}

/** Turns a read that visits pairs into one that answers their digest. */
function digesting<Input>(
  read: (input: Input, visit: Visit) => MaybePromise<void>,
): (input: Input) => MaybePromise<number> {
  let digest = 0;
  const visit: Visit = (id, name) => {
    digest = mix(digest, digestOf(id, name));
  };
  const take = (): number => digest;
  return (input) => {
    digest = 0;
    return whenReady(read(input, visit), take);
  };
}

async function timeRepeatedly<Input>(inputs: Input[], run: (input: Input) => MaybePromise<number>): Promise<Sample> {
  const first = await timeWarm(inputs, run);
  let { value } = first;
  // The first calls are so slow that they plan far too few. Twins must take the same number of turns.
  for (let plan = 0; plan < 2; plan++) {
    const repeats = Math.floor((1000 * MIN_MEASURED_MS) / (value * inputs.length));
    if (repeats < 2) break;
    ({ value } = await timeWarm(Array.from({ length: repeats }, () => inputs).flat(), run));
  }
  return { value, digest: first.digest };
}

function* recordBatches(workload: Workload): Generator<Pair[]> {
  const names = workload.draw(RECORD_COUNT, 5);
  for (let first = 0; first < RECORD_COUNT; first += BATCH_SIZE) {
    yield names
      .slice(first, first + BATCH_SIZE)
      .map((name, i): Pair => [first + i + 1, name.padEnd(RECORD_BYTES, name)]);
  }
}

export async function measureEngine(store: Contender, job: PairJob): Promise<Samples> {
  const workload = new Workload(job.namesPath);
  const samples: Samples = {};
  samples.load = await timeLoad(workload.batches(pairCountOf(job)), store.insert, store.checkpoint);
  samples.seek = await timeWarm(workload.draw(SEEK_COUNT, SEEK_SEED), digesting(store.seek));
  if (job.scale === "large") {
    await store.close();
    return samples;
  }

  const random = randomBelow(6);
  samples.page = await timeWarm(workload.draw(25_000, 3), digesting(store.page));
  samples.scan = await timeWarm(
    Array(SCAN_COUNT).fill(0),
    digesting((_round, visit) => store.scan(visit)),
  );
  samples.contains = await timeWarm([...PARTS, ...PARTS, ...PARTS], (part) =>
    whenReady(store.idsContaining(part), (ids) => ids.reduce(mix, 0)),
  );
  const ranges = ["Bt", "Cu", "Dv", "Ew", "Fx"];
  samples.count = await timeRepeatedly(ranges, ([low, high]) => store.count(low, high));
  const offsets = Array.from({ length: 5 }, () => 0.9 * pairCountOf(job) + random(1000));
  samples.jump = await timeRepeatedly(offsets, digesting(store.jump));

  const singles = workload.draw(2500, 4).map((name, i): Pair[] => [[pairCountOf(job) + i + 1, name]]);
  samples.commit = await timeWarm(singles, (pairs) => whenReady(store.insert(pairs), () => 0));
  samples.size = { value: await store.compact() };

  for (const batch of recordBatches(workload)) await store.insertRecords(batch);
  const ids = Array.from({ length: 250_000 }, () => 1 + random(RECORD_COUNT));
  const digestRecord = (record: string): number => digestOf(0, record);
  samples.fetch = await timeWarm(ids, (id) => whenReady(store.fetchRecord(id), digestRecord));
  await store.close();
  return samples;
}
