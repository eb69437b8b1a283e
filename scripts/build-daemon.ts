import { realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { embedKernels } from "./build-kernels.ts";
import { embedStemmers, STEMMERS_INPUT } from "./build-stemmers.ts";
import { joinChunks } from "./join-chunks.ts";
import { licenceNotices } from "./licence-notices.ts";
import { REPOSITORY_ROOT, writeOutput } from "./output.ts";
import { precompute } from "./precompute.ts";

/** Makes dist/sectord.cjs, which runs with no node_modules. */
export async function buildDaemon(): Promise<void> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: REPOSITORY_ROOT,
    entryPoints: ["src/cli/main.ts"],
    bundle: true,
    platform: "node",
    target: "node20",
    format: "esm",
    splitting: true,
    outdir: "dist",
    plugins: [precompute, embedKernels, embedStemmers],
    metafile: true,
    write: false,
  });
  const notices = licenceNotices([...Object.keys(metafile.inputs), STEMMERS_INPUT]);
  // `serve` needs none of the other commands.
  const script = await joinChunks(outputFiles, "main.js", /^program-/);
  writeOutput("dist/sectord.cjs", `#!/usr/bin/env node\n${script}\n${notices}`, 0o755);
}

const isRunByItself = process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url);
if (isRunByItself) await buildDaemon();
