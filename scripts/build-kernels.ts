import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Plugin } from "esbuild";
import { REPOSITORY_ROOT, writeOutput } from "./output.ts";

const SOURCE = join(REPOSITORY_ROOT, "src/files/vector/assembly/kernels.ts");
const FLAGS = ["-O3", "--enable", "simd", "--runtime", "stub", "--importMemory", "--noExportMemory"];
const require = createRequire(import.meta.url);

/** The compiler takes longer than the rest of the build, so its output is kept under a hash of its input. */
function compileKernels(): Buffer {
  const { version } = require("assemblyscript/package.json");
  const hash = createHash("sha256").update(`${version} ${FLAGS} `).update(readFileSync(SOURCE)).digest("hex");
  const cached = join(REPOSITORY_ROOT, "node_modules/.cache/sectord", `${hash}.wasm`);
  if (!existsSync(cached)) {
    const temporary = `${cached}.${process.pid}.wasm`;
    const compiler = require.resolve("assemblyscript/bin/asc.js");
    execFileSync(process.execPath, [compiler, SOURCE, "--outFile", temporary, ...FLAGS], { stdio: "inherit" });
    renameSync(temporary, cached);
  }
  return readFileSync(cached);
}

/** Puts the vector kernels in the bundle, and leaves a copy for the tests that run the engine from its sources. */
export const embedKernels: Plugin = {
  name: "embed-kernels",
  setup(build) {
    build.onLoad({ filter: /[\\/]vector[\\/]kernel-binary\.ts$/ }, () => {
      const binary = compileKernels();
      writeOutput("dist/kernels.wasm", binary);
      return { contents: `export const kernelBinary = () => Buffer.from("${binary.toString("base64")}", "base64");` };
    });
  },
};
