/** @module-tag slow */

import { spawn } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { notification, RawDaemon, request } from "../support/raw-daemon.ts";

async function startTemporary(params) {
  const daemon = new RawDaemon({ args: ["--temporary"] });
  const { directory } = (await daemon.ask(request(1, "initialize", params))).result;
  await daemon.ask(request(2, "key/create", { file: "keys", recsPerKey: "one" }));
  expect(statSync(directory).mode & 0o077).toBe(0);
  return { daemon, directory };
}

const remainsOf = (directory) => readdirSync(dirname(directory)).filter((name) => name.startsWith(basename(directory)));

test.each([
  ["shutdown and exit", (daemon) => daemon.send(request(3, "shutdown"), notification("exit"))],
  ["the end of input", (daemon) => daemon.process.stdin.end()],
  ["a signal", (daemon) => daemon.process.kill("SIGTERM")],
])("a temporary store is gone after %s", async (_, end) => {
  const { daemon, directory } = await startTemporary();
  await daemon.ask(request(3, "transaction/begin"));
  end(daemon);
  expect(await daemon.exited).toBe(0);
  expect(remainsOf(directory)).toEqual([]);
});

test("a temporary store is gone after its client was killed, though another program has it open", async () => {
  const client = spawn(process.execPath, ["-e", "process.stdin.resume()"]);
  onTestFinished(() => client.kill("SIGKILL"));
  const { daemon, directory } = await startTemporary({ processId: client.pid });
  const follower = await startDaemon(directory);
  expect(await follower.call("store/list")).toMatchObject([{ file: "keys" }]);
  client.kill("SIGKILL");
  await daemon.exited;
  await follower.close();
  expect(remainsOf(directory)).toEqual([]);
});

test("a store that is named is never taken for a temporary one", async () => {
  const { directory } = await startDaemon();
  for (const argument of [directory, "--read-only"])
    expect(await new RawDaemon({ args: ["--temporary", argument] }).exited).toBe(2);
  const daemon = new RawDaemon({ args: ["--temporary"] });
  const { error } = await daemon.ask(request(1, "initialize", { initializationOptions: { directory } }));
  expect(error.message).toContain("--temporary");
  await daemon.finish();
  expect(existsSync(directory)).toBe(true);
});
