import { join } from "node:path";
import { open } from "sectord";
import { residentBytes } from "../../footprint.ts";
import { type Samples, timeLoad } from "../../measure.ts";
import { timeInFlight } from "../../turns.ts";
import { type Pair, type PairJob, pairCountOf, Workload } from "../names.ts";
import { type LookUp, timePipelined, timeSingly } from "./look-ups.ts";
import { timeSecondWindow } from "./second-window.ts";
import { timeStarts } from "./start.ts";

const WRITE_COUNT = 50_000;

export async function measureNodeClient(job: PairJob): Promise<Samples> {
  const workload = new Workload(job.namesPath);
  const store = await open(join(job.directory, "store"));
  const index = await store.createIndex("pairs", { valueType: "string" });
  const cursor = await index.openCursor();
  const lookUp: LookUp = (name) => cursor.seekGe(name);

  const samples: Samples = {};
  samples.load = await timeLoad(
    workload.batches(pairCountOf(job)),
    (pairs) => index.insertMany(pairs),
    () => store.checkpoint(),
  );
  Object.assign(samples, await timePipelined(lookUp, workload));
  samples.memory = { value: residentBytes(store.processId) };
  if (job.scale === "large") {
    await store.close();
    return samples;
  }

  samples.single = await timeSingly(lookUp, workload);
  const writes = workload.draw(WRITE_COUNT, 4).map((name, i): Pair => [pairCountOf(job) + i + 1, name]);
  const { value } = await timeInFlight(writes, ([id, name]) => index.insert(id, name).then(Number));
  samples.writes = { value };
  await store.close();
  return {
    ...samples,
    ...(await timeStarts(store.directory, job.directory, workload)),
    window: await timeSecondWindow(join(job.directory, "shared"), workload, pairCountOf(job)),
  };
}
