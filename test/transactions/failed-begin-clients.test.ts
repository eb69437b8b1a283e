/** @module-tag slow */

import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { DAEMON_PATH } from "../support/daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { keysOf, startWindows } from "../support/windows.ts";

/** CI builds the earlier releases, and names their daemons here. Their clients lie beside those. */
const RELEASES = [
  ["this release", DAEMON_PATH],
  ["0.1.0", process.env.SECTORD_0_1_0],
  ["0.2.0", process.env.SECTORD_0_2_0],
].filter(([, daemon]) => daemon);

const program = (name) => fileURLToPath(new URL(name, import.meta.url));

/** This release's daemon, with a flag that the client of 0.1.0 cannot pass. The reads pile up while the begin waits. */
function hastyDaemon() {
  const script = join(scratchDirectory(), "sectord.cjs");
  writeFileSync(script, `process.argv.push("--busy-timeout-ms=700"); require(${JSON.stringify(DAEMON_PATH)});`);
  return script;
}

describe.each(RELEASES)("the client of %s", (_, daemon) => {
  const root = dirname(dirname(daemon));

  test.each([
    ["Node", process.execPath, program("busy-reader.mjs")],
    ["Python", "python3", program("busy_reader.py")],
  ])("in %s can write after a transaction failed to begin amid 3,000 reads", async (_, runtime, script) => {
    const [holder] = await startWindows(1);
    await holder.call("transaction/begin");
    const env = { ...process.env, SECTORD_DAEMON: hastyDaemon(), PYTHONPATH: join(root, "clients/python") };
    const running = promisify(execFile)(runtime, [script, holder.directory, root], { env });
    running.child.stdout.once("data", async () => {
      await holder.call("transaction/rollback");
      running.child.stdin.end("\n");
    });
    expect((await running).stdout.trim()).toBe("Busy");
    expect(await keysOf(holder)).toEqual(["afterwards"]);
  });
});
