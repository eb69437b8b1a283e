import { directoryBytes, residentBytes } from "../footprint.ts";
import { digestInAnyOrder, mixText, type Samples, timeLoad, whenReady, work } from "../measure.ts";
import { timeInTurns, timePercentiles } from "../turns.ts";
import { type Keeper, openFts5, openRipgrep, openSectord, type Searcher } from "./sides.ts";
import { type GrepJob, type Question, Workload } from "./workload.ts";

const ALL = Number.POSITIVE_INFINITY;
const FIRST_LINES = 100;
/** Ten times all the lines of a common name would not fit in one message. */
const LARGE_RUN_LINES = 10_000;

async function measureSearches(sides: Record<string, Searcher>, workload: Workload, most: number): Promise<Samples> {
  const names = (seed: number, ignoreCase?: boolean): Question[] =>
    workload.identifiers(500, seed).map((pattern) => ({ pattern, ignoreCase }));
  const rows: [row: string, questions: Question[], limit: number][] = [
    ["identifier", names(1), ALL],
    ["any case", names(2, true), ALL],
    ["first", names(1), FIRST_LINES],
    ["regex", workload.regexes(450), ALL],
    ["no trigram", workload.withoutTrigrams(25), ALL],
  ];
  const samples: Samples = {};
  for (const [row, questions, limit] of rows) {
    // ripgrep's threads decide which lines come first, so of a limited answer only their number is compared.
    const digestOf = (lines: () => string[]): number =>
      limit === ALL ? digestInAnyOrder(lines(), (line) => mixText(0, line)) : lines().length;
    Object.assign(
      samples,
      await timePercentiles(
        row,
        sides,
        questions,
        (side, question) => side.search(question, Math.min(limit, most)),
        digestOf,
      ),
    );
  }
  return samples;
}

/** The large run is only for sectord. */
async function measure(job: GrepJob): Promise<Samples> {
  const isLarge = job.scale === "large";
  const workload = new Workload(job);
  const sectord = await openSectord(job.directory);
  const keepers: Record<string, Keeper> = isLarge ? { sectord } : { sectord, fts5: openFts5(job.directory) };
  const samples = await timeInTurns("load", keepers, [...workload.commits()], () => 0, {
    warmUp: 0,
    // Each turn ends with a checkpoint, so that no side leaves work to be done in another's turn.
    time: (side, slice) => timeLoad(slice, side.add, side.checkpoint),
  });
  samples["sectord/size"] = { value: directoryBytes(sectord.store.directory) };
  Object.assign(
    samples,
    await measureSearches(
      isLarge ? { sectord } : { sectord, ripgrep: openRipgrep(job.tree) },
      workload,
      isLarge ? LARGE_RUN_LINES : ALL,
    ),
    await timeInTurns("save", keepers, workload.saves(2000), (side, file) => whenReady(side.save(file), () => 0)),
  );
  samples["sectord/memory"] = { value: residentBytes(sectord.store.processId) };
  for (const side of Object.values(keepers)) await side.close();
  return samples;
}

await work<GrepJob>({ all: measure });
