import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { DAEMON_PATH } from "../support/daemon.ts";
import { linkPackage } from "../support/doc-examples.ts";
import { scratchDirectory } from "../support/scratch.ts";

const IMPORTS = { import: 'import { open } from "sectord";', require: 'const { open } = require("sectord");' };
const LISTING = `open("store").then((store) => store.list()).then(JSON.stringify, (error) => error.name).then(console.log);`;

function runNode(args, options) {
  return execFileSync(process.execPath, args, { encoding: "utf8", ...options }).trim();
}

async function bundle(style, format, define = {}) {
  const directory = scratchDirectory();
  linkPackage(directory);
  const outfile = join(directory, format === "esm" ? "out/main.mjs" : "out/main.cjs");
  const stdin = { contents: `${IMPORTS[style]} ${LISTING}`, resolveDir: directory };
  await build({ stdin, outfile, format, define, bundle: true, platform: "node", logLevel: "error" });
  return { directory, outfile };
}

test.each([
  ["import", "esm"],
  ["import", "cjs"],
  ["require", "esm"],
  ["require", "cjs"],
])("a caller that uses %s, bundled as %s, finds the daemon beside the bundle", async (style, format) => {
  const { directory, outfile } = await bundle(style, format);
  rmSync(join(directory, "node_modules"), { recursive: true });
  copyFileSync(DAEMON_PATH, join(directory, "out/sectord.cjs"));
  expect(runNode([outfile], { cwd: scratchDirectory() })).toBe("[]");
});

test.each(["cjs", "esm"])(
  "a bundle in %s whose import.meta.url is frozen, as by webpack, does not look in the build's directory",
  async (format) => {
    const buildDirectory = scratchDirectory();
    writeFileSync(join(buildDirectory, "sectord.cjs"), "process.exit(1)");
    const frozenUrl = JSON.stringify(pathToFileURL(join(buildDirectory, "index.mjs")));
    const { directory, outfile } = await bundle("import", format, { "import.meta.url": frozenUrl });
    // webpack does this too, in either format.
    writeFileSync(outfile, readFileSync(outfile, "utf8").replaceAll("typeof __filename", '"string"'));
    copyFileSync(DAEMON_PATH, join(directory, "out/sectord.cjs"));
    expect(runNode([outfile], { cwd: directory })).toBe("[]");
  },
);

test("a bundle finds the daemon in node_modules above it, but never in the working directory", async () => {
  const { directory, outfile } = await bundle("import", "cjs");
  const cwd = scratchDirectory();
  linkPackage(cwd);
  copyFileSync(DAEMON_PATH, join(cwd, "sectord.cjs"));
  expect(runNode([outfile], { cwd })).toBe("[]");
  rmSync(join(directory, "node_modules"), { recursive: true });
  expect(runNode([outfile], { cwd })).toBe("DaemonNotFound");
});

test("the daemon runs on the host's own runtime, as Node, and without the host's NODE_OPTIONS", () => {
  const cwd = scratchDirectory();
  linkPackage(cwd);
  const daemon = join(cwd, "daemon.cjs");
  writeFileSync(
    daemon,
    "console.error(JSON.stringify([process.execPath, process.env.ELECTRON_RUN_AS_NODE, process.env.NODE_OPTIONS ?? process.env.NODE_EXTRA_CA_CERTS]))",
  );
  const code = `${IMPORTS.require} open("store").catch((error) => console.log(error.message));`;
  const env = { ...process.env, SECTORD_DAEMON: daemon, NODE_OPTIONS: "--no-warnings", NODE_EXTRA_CA_CERTS: daemon };
  expect(JSON.parse(runNode(["-e", code], { cwd, env }).split("\n").at(-1))).toEqual([process.execPath, "1", null]);
});
