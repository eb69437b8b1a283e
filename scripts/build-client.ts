import { type BuildOptions, build } from "esbuild";
import { REPOSITORY_ROOT, writeOutput } from "./output.ts";

async function buildFormat(path: string, options: Pick<BuildOptions, "format" | "define">): Promise<void> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: REPOSITORY_ROOT,
    entryPoints: ["clients/node/index.ts"],
    bundle: true,
    platform: "node",
    target: "node20",
    metafile: true,
    write: false,
    ...options,
  });
  const stray = Object.keys(metafile.inputs).find((input) => !/^(clients\/node|protocol)\//.test(input));
  if (stray) throw new Error(`The client may import only from protocol/, but it takes in ${stray}.`);
  writeOutput(path, outputFiles[0].text);
}

export async function buildClient(): Promise<void> {
  await Promise.all([
    buildFormat("dist/index.mjs", { format: "esm" }),
    buildFormat("dist/index.cjs", {
      format: "cjs",
      define: { "import.meta.filename": "undefined", "import.meta.url": "undefined" },
    }),
  ]);
}
