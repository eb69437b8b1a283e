import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import type { Job, Samples } from "./measure.ts";
import { RESUME_DESCRIPTOR } from "./twin.ts";

export interface Launch {
  /** The job is added as its last argument. */
  command: string[];
  job: Omit<Job, "directory">;
  /** The built release whose daemon and Python client it uses. */
  root: string;
  hasTwin: boolean;
}

/** Runs a job in a fresh process and a fresh directory. It pauses wherever the worker calls `yieldToTwin`. */
export async function* jobProcess(launch: Launch, scratch: string): AsyncGenerator<undefined, Samples> {
  const [program, ...args] = launch.command;
  const directory = mkdtempSync(join(scratch, "run-"));
  const env = {
    ...process.env,
    PYTHONPATH: join(launch.root, "clients/python"),
    SECTORD_DAEMON: join(launch.root, "dist/sectord.cjs"),
    SECTORD_BENCH_TWIN: launch.hasTwin ? "1" : undefined,
    // These slow every start of Node alike, which would flatter our start-up ratio.
    NODE_EXTRA_CA_CERTS: undefined,
    NODE_OPTIONS: undefined,
  };
  const worker = spawn(program, [...args, JSON.stringify({ ...launch.job, directory })], {
    env,
    stdio: ["ignore", "pipe", "inherit", "pipe"],
  });
  const closed = once(worker, "close");
  let output = "";
  for await (const line of createInterface(worker.stdout as Readable)) {
    output += line;
    if (line) continue;
    yield;
    (worker.stdio[RESUME_DESCRIPTOR] as Writable).write("\n");
  }
  const [code, signal] = await closed;
  rmSync(directory, { recursive: true, force: true });
  if (code !== 0) throw new Error(`The job ${launch.job.side} on ${launch.root} ended with ${code ?? signal}.`);
  return JSON.parse(output);
}
