import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { expect, test } from "vitest";

test("serve reaches none of the other commands' code by a static import", async () => {
  const absWorkingDir = fileURLToPath(new URL("../..", import.meta.url));
  const entry = "src/cli/main.ts";
  const { metafile } = await build({
    absWorkingDir,
    entryPoints: [entry],
    bundle: true,
    platform: "node",
    metafile: true,
    write: false,
  });
  const reached = new Set([entry]);
  for (const path of reached) {
    for (const next of metafile.inputs[path]?.imports ?? []) if (next.kind !== "dynamic-import") reached.add(next.path);
  }
  const commandLineCode = [...reached].filter((path) => /^src\/cli\/|commander|csv-parse|chardet/.test(path));
  expect(commandLineCode.sort()).toEqual([entry, "src/cli/serve.ts", "src/cli/terminal/failures.ts"]);
});
