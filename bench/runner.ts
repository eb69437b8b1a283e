import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { REPOSITORY_ROOT } from "../scripts/output.ts";
import type { Job, Samples, Scale } from "./measure.ts";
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

/** Bundled as the daemon is, since a loader's wrappers would slow our code and not the peers. */
export async function buildWorker(suite: string, entry = "worker.ts"): Promise<void> {
  await build({
    absWorkingDir: BENCH,
    entryPoints: [join(suite, entry)],
    outdir: join("dist", suite),
    outExtension: { ".js": ".mjs" },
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
  /** What each worker finds in its job, beside the fields of `Job`. */
  input: Input;
  /** The command of a side that is not the suite's worker under this Node. The job is its last argument. */
  commandOf?: (side: string, worker: string) => string[] | undefined;
}

/** Measures each side once a round, in a fresh process and a fresh directory. */
export function takeTurns<Input extends object>(run: Run, turns: Turns<Input>): Results {
  const results = new Results();
  const worker = join(BENCH, "dist", run.name, "worker.mjs");
  const runRounds = (scale: Scale, rounds: number, allSides: readonly string[]): void => {
    const sides = allSides.filter((side) => run.sides?.includes(side) ?? true);
    for (let round = 0; round < rounds; round++) {
      // Each round starts with another side, so that none always runs after the same one.
      const shift = round % sides.length;
      for (const side of [...sides.slice(shift), ...sides.slice(0, shift)]) {
        console.error(`${run.name}, ${scale} run, round ${round + 1} of ${rounds}: ${side}`);
        const command = turns.commandOf?.(side, worker) ?? [process.execPath, worker];
        results.add(side, scale, runJob(command, { ...turns.input, side, scale }, run.scratch));
      }
    }
  };
  runRounds("normal", run.rounds, turns.sides);
  runRounds("normal", Math.min(run.rounds, 1), turns.onceSides ?? []);
  runRounds("large", run.largeRounds, turns.largeSides ?? []);
  return results;
}

function runJob([program, ...args]: string[], job: Omit<Job, "directory">, scratch: string): Samples {
  const directory = mkdtempSync(join(scratch, "run-"));
  const env = {
    ...process.env,
    PYTHONPATH: join(REPOSITORY_ROOT, "clients/python"),
    SECTORD_DAEMON: join(REPOSITORY_ROOT, "dist/sectord.cjs"),
    // These slow every start of Node alike, which would flatter our start-up ratio.
    NODE_EXTRA_CA_CERTS: undefined,
    NODE_OPTIONS: undefined,
  };
  try {
    const output = execFileSync(program, [...args, JSON.stringify({ ...job, directory })], {
      env,
      encoding: "utf8",
      stdio: ["ignore", "pipe", "inherit"],
    });
    return JSON.parse(output);
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}
