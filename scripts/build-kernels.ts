import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Plugin } from "esbuild";
import { cached, REPOSITORY_ROOT, writeOutput } from "./output.ts";

const SOURCE = join(REPOSITORY_ROOT, "src/files/vector/assembly/kernels.ts");
const FLAGS = ["-O3", "--enable", "simd", "--runtime", "stub", "--importMemory", "--noExportMemory"];
const require = createRequire(import.meta.url);

function compileKernels(): Promise<Buffer> {
  const { version } = require("assemblyscript/package.json");
  return cached([`${version} ${FLAGS} `, readFileSync(SOURCE)], (path) => {
    const compiler = require.resolve("assemblyscript/bin/asc.js");
    execFileSync(process.execPath, [compiler, SOURCE, "--outFile", path, ...FLAGS], { stdio: "inherit" });
  });
}

/** Puts the vector kernels in the bundle, and leaves a copy for the tests that run the engine from its sources. */
export const embedKernels: Plugin = {
  name: "embed-kernels",
  setup(build) {
    build.onLoad({ filter: /[\\/]vector[\\/]kernel-binary\.ts$/ }, async () => {
      const binary = await compileKernels();
      writeOutput("dist/kernels.wasm", binary);
      return { contents: `export const kernelBinary = () => Buffer.from("${binary.toString("base64")}", "base64");` };
    });
  },
};
