// Stand-ins for programs that hold their runtime. .ci/check-npm-package makes real ones.

import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DAEMON_PATH } from "../support/daemon.ts";
import { linkPackage } from "../support/doc-examples.ts";
import { scratchDirectory } from "../support/scratch.ts";

const DENO = "globalThis.Deno = { build: { standalone: true } };";
const SEA = 'require("node:sea").isSea = () => true;';
const BUN = "globalThis.Bun = { isStandaloneExecutable: true };";

/** An executable that ignores its arguments. Its program gives up at the fourth start, so that a fault cannot run away. */
function makeHost(disguise, options = {}, firstLine = "") {
  const directory = scratchDirectory();
  linkPackage(directory);
  const [host, program, starts] = ["host", "program.cjs", "starts"].map((name) => join(directory, name));
  writeFileSync(host, `#!/bin/sh\n${firstLine}\nexec "${process.execPath}" "${program}"\n`, { mode: 0o755 });
  writeFileSync(
    program,
    `const fs = require("node:fs");
    fs.appendFileSync("starts", "x");
    if (fs.statSync("starts").size > 3) process.exit(1);
    process.execPath = ${JSON.stringify(host)};
    ${disguise}
    require("sectord").open("store", ${JSON.stringify(options)})
      .then((store) => store.list())
      .then(JSON.stringify, (error) => error.name + ": " + error.message)
      .then(console.log);`,
  );
  const run = () => execFileSync(host, { cwd: directory, encoding: "utf8" }).trim();
  return { directory, run: () => ({ output: run(), starts: readFileSync(starts).length }) };
}

test.each([DENO, SEA])("after %s the host is not started, unless nodePath names a runtime", (disguise) => {
  const refusal = expect.stringMatching(/^DaemonNotFound: .*host runs only its own program.*nodePath/);
  expect(makeHost(disguise).run()).toEqual({ output: refusal, starts: 1 });
  expect(makeHost(disguise, { nodePath: process.execPath }).run()).toEqual({ output: "[]", starts: 1 });
});

test("a host that nothing gives away starts one copy, which ends and says why", () => {
  const failure = expect.stringMatching(/^DaemonEnded: .*status 1.*host runs only its own program.*nodePath/s);
  expect(makeHost("").run()).toEqual({ output: failure, starts: 2 });
});

test("a program that Bun compiled is told to be Bun, and runs the daemon that lies beside it", () => {
  const beBun = `[ "$BUN_BE_BUN" = 1 ] && [ "$1" = "\${0%host}sectord.cjs" ] && exec "${process.execPath}" "$@"`;
  const { directory, run } = makeHost(BUN, {}, beBun);
  copyFileSync(DAEMON_PATH, join(directory, "sectord.cjs"));
  expect(run()).toEqual({ output: "[]", starts: 1 });
});
