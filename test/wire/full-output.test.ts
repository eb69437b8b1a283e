import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DAEMON_PATH, daemonEnvironment } from "../support/daemon.ts";
import { framings, INITIALIZE, request } from "../support/raw-daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";

test.skipIf(process.platform === "win32")("serve fails when the last answer fills its output file", () => {
  const directory = scratchDirectory();
  const blocks = 100_000;
  // The size limit applies to the store's files too, so the output starts just short of it.
  const script = `truncate -s ${512 * blocks - 2000} out; ulimit -f ${blocks}; exec "$0" "$1" serve store >> out`;
  const { status, stderr } = spawnSync("sh", ["-c", script, process.execPath, DAEMON_PATH], {
    cwd: directory,
    env: daemonEnvironment(),
    input: Buffer.concat([INITIALIZE, request(1, "rpc.discover")].map(framings.lines)),
    encoding: "utf8",
  });
  expect(statSync(join(directory, "out")).size).toBe(512 * blocks);
  expect([status, stderr]).toEqual([1, expect.stringContaining("Could not write to standard output")]);
});
