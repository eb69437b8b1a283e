/** @module-tag slow */

// At length: SECTORD_KILLS=300 npx vitest run test/sharing/mixed-clients

import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";
import { DAEMON_PATH, daemonEnvironment, startDaemon } from "../support/daemon.ts";
import { eventually, isRunning } from "../support/waiting.ts";
import { ownerOf } from "../support/windows.ts";

const KILLS = Number(process.env.SECTORD_KILLS ?? 6);
/** How many must have written between two kills. The others may still be restarting their daemons. */
const WRITERS_TO_AWAIT = 5;

/** Which fates a write may have, by what its client was told. */
const ALLOWED = {
  ok: ["whole"],
  OutcomeUnknown: ["whole", "absent"],
  DaemonEnded: ["whole", "absent"],
  Expired: ["absent"],
  Busy: ["absent"],
};

function startWriter(directory, number) {
  const [command, script] = number % 2 ? ["python3", "writer.py"] : [process.execPath, "writer.mjs"];
  const python = { PYTHONPATH: join(REPOSITORY_ROOT, "clients/python"), PYTHONDONTWRITEBYTECODE: "1" };
  const child = spawn(command, [join(import.meta.dirname, script), directory, `writer${number}`], {
    env: { ...daemonEnvironment(), ...python, SECTORD_DAEMON: DAEMON_PATH, FORCE_COLOR: undefined },
    stdio: ["pipe", "pipe", "inherit"],
  });
  onTestFinished(() => child.kill("SIGKILL"));
  const writer = { child, exited: once(child, "close"), outcomes: [], daemons: [], answered: 0 };
  createInterface(child.stdout).on("line", (line) => {
    const [tag, outcome] = line.split(" ");
    if (tag === "daemon") writer.daemons.push(Number(outcome));
    else writer.outcomes.push([tag, outcome]);
    if (outcome === "ok") writer.answered++;
  });
  return writer;
}

function untilWritten(writers, count) {
  const before = writers.map(({ answered }) => answered);
  const active = () => writers.filter(({ answered }, n) => answered > before[n] + 3);
  return eventually(() => expect(active().length).toBeGreaterThanOrEqual(count));
}

/** The parts that the store holds of each write, in order. */
async function readParts(daemon) {
  await daemon.call("vfile/attach", { file: "log" });
  const parts = new Map();
  for (let offset = 0; ; offset += 50_000) {
    const page = await daemon.call("vfile/query", { file: "log", offset, limit: 50_000 });
    if (page.length === 0) return parts;
    for (const [tag, part] of page.map(({ record }) => record.split(" ")))
      parts.set(tag, [...(parts.get(tag) ?? []), part]);
  }
}

const fateOf = (parts) =>
  !parts ? "absent" : ["only", "first,second"].includes(String(parts)) ? "whole" : String(parts);

test("eight Node and Python clients write while the owner is killed again and again", {
  timeout: 30_000 * KILLS,
}, async () => {
  let observer = await startDaemon();
  const { directory } = observer;
  await observer.call("vfile/create", { file: "log", encoding: "text" });
  const writers = Array.from({ length: 8 }, (_, number) => startWriter(directory, number));
  await untilWritten(writers, writers.length);
  for (let kill = 0; kill < KILLS; kill++) {
    const owner = await ownerOf(observer);
    process.kill(owner, "SIGKILL");
    if (owner === observer.process.pid) observer = await startDaemon(directory);
    await eventually(async () => expect(await ownerOf(observer)).not.toBe(owner));
    // Every third kill comes at once, while the others are still joining the new owner.
    if (kill % 3 !== 1) await untilWritten(writers, WRITERS_TO_AWAIT);
  }
  await untilWritten(writers, writers.length);
  for (const { child } of writers) child.stdin.end();
  for (const { exited } of writers) expect(await exited).toEqual([0, null]);
  await observer.close();
  expect(writers.flatMap(({ daemons }) => daemons).filter(isRunning)).toEqual([]);

  const reader = await startDaemon(directory);
  const parts = await readParts(reader);
  const outcomes = new Map(writers.flatMap((writer) => writer.outcomes));
  const fates = [...outcomes].map(([tag, outcome]) => ({ tag, outcome, fate: fateOf(parts.get(tag)) }));
  expect(fates.filter(({ outcome, fate }) => !ALLOWED[outcome]?.includes(fate))).toEqual([]);
  expect([...parts.keys()].filter((tag) => !outcomes.has(tag))).toEqual([]);
  expect(fates.some(({ outcome }) => outcome !== "ok")).toBe(true);
  expect(await reader.call("store/verify")).toEqual({ ok: true, problems: [] });

  if (!process.env.SECTORD_KILLS) return;
  const tally = {};
  for (const { outcome, fate } of fates) tally[`${outcome}, ${fate}`] = (tally[`${outcome}, ${fate}`] ?? 0) + 1;
  console.log(tally);
});
