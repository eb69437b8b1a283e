import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { REPOSITORY_ROOT } from "../scripts/output.ts";
import { builtBaseline } from "./baseline.ts";
import { jobProcess } from "./job-process.ts";
import type { Scale } from "./measure.ts";
import { Results } from "./results.ts";
import type { Run } from "./suite.ts";

export const BENCH = join(REPOSITORY_ROOT, "bench");
const PEERS = Object.keys(JSON.parse(readFileSync(join(BENCH, "package.json"), "utf8")).dependencies);

export function installPeers(): void {
  // An install that ran no scripts, as for type checks, has no SQLite.
  const needed = [...PEERS, "better-sqlite3/build/Release/better_sqlite3.node"];
  if (needed.every((path) => existsSync(join(BENCH, "node_modules", path)))) return;
  execFileSync("npm", ["ci"], { cwd: BENCH, stdio: ["ignore", 2, 2], shell: process.platform === "win32" });
}

/** Takes the client from the baseline, and also the one file of the benchmark that reaches into the engine. */
function fromBaseline(baseline: string): Plugin {
  return {
    name: "from-baseline",
    setup({ onResolve }) {
      onResolve({ filter: /^sectord$/ }, () => ({ path: join(baseline, "clients/node/index.ts") }));
      onResolve({ filter: /\/engine\/sectord\.ts$/ }, () => ({
        path: join(baseline, "bench/pairs/engine/sectord.ts"),
      }));
    },
  };
}

/** Bundled as the daemon is, since a loader's wrappers would slow our code and not the peers. */
export async function buildWorker(suite: string, entry = "worker.ts", baseline?: string): Promise<void> {
  await build({
    absWorkingDir: BENCH,
    entryPoints: [join(suite, entry)],
    outdir: join("dist", suite),
    outExtension: { ".js": baseline ? ".baseline.mjs" : ".mjs" },
    plugins: baseline ? [fromBaseline(baseline)] : [],
    // The baseline keeps no node_modules.
    nodePaths: [join(REPOSITORY_ROOT, "node_modules")],
    bundle: true,
    external: [...PEERS, "vscode-jsonrpc"],
    platform: "node",
    target: "node20",
    format: "esm",
  });
}

export interface Turns<Input> {
  sides: readonly string[];
  /** Further sides, which are measured in one round only. */
  onceSides?: readonly string[];
  /** Those that also run with ten times the data. */
  largeSides?: readonly string[];
  /** Those that measure sectord. With `--against-baseline` only they run, each in turns with a twin. */
  ourSides?: readonly string[];
  /** What each worker finds in its job, beside the fields of `Job`. */
  input: Input;
  /** The command of a side that is not the suite's worker under this Node. The job is its last argument. */
  commandOf?: (side: string, worker: string) => string[] | undefined;
}

function rotated<Item>(items: Item[], places: number): Item[] {
  const shift = places % items.length;
  return [...items.slice(shift), ...items.slice(0, shift)];
}

/** Measures each side once a round. */
export async function takeTurns<Input extends object>(run: Run, turns: Turns<Input>): Promise<Results> {
  const hasTwin = Boolean(run.againstBaseline && turns.ourSides);
  const results = new Results(hasTwin);
  const releases = [{ root: REPOSITORY_ROOT, bundle: "worker.mjs", isTwin: false }];
  if (hasTwin) {
    const root = builtBaseline();
    await buildWorker(run.name, "worker.ts", root);
    releases.push({ root, bundle: "worker.baseline.mjs", isTwin: true });
  }
  const runSide = async (side: string, scale: Scale, round: number): Promise<void> => {
    const waiting = rotated(releases, round).map(({ root, bundle, isTwin }) => {
      const worker = join(BENCH, "dist", run.name, bundle);
      const command = turns.commandOf?.(side, worker) ?? [process.execPath, worker];
      const job = { ...turns.input, side, scale };
      return { isTwin, steps: jobProcess({ command, job, root, hasTwin }, run.scratch) };
    });
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const step = await next.steps.next();
      if (step.done) results.add(side, scale, step.value, next.isTwin);
      else waiting.push(next);
    }
  };
  const isWanted = (side: string): boolean =>
    (run.sides?.includes(side) ?? true) && (!hasTwin || Boolean(turns.ourSides?.includes(side)));
  const runRounds = async (scale: Scale, rounds: number, sides: readonly string[] = []): Promise<void> => {
    for (let round = 0; round < rounds; round++) {
      // Each round starts with another side, so that none always runs after the same one.
      for (const side of rotated(sides.filter(isWanted), round)) {
        console.error(`${run.name}, ${scale} run, round ${round + 1} of ${rounds}: ${side}`);
        await runSide(side, scale, round);
      }
    }
  };
  await runRounds("normal", run.rounds, turns.sides);
  await runRounds("normal", Math.min(run.rounds, 1), turns.onceSides);
  await runRounds("large", run.largeRounds, turns.largeSides);
  return results;
}
