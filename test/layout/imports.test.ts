import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import layers from "../../scripts/layers.biome.json";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";
import { scratchDirectory } from "../support/scratch.ts";

const BIOME = createRequire(import.meta.url).resolve("@biomejs/biome/bin/biome");

test("the linter refuses an import that points up, and a circle even of types", () => {
  const cases = [
    ["src/files/query/down.ts", "../values/up.ts", undefined],
    ["src/files/values/up.ts", "../text/plan.ts", "noRestrictedImports"],
    ["src/btree/up.ts", "../files/query/plan.ts", "noRestrictedImports"],
    ["src/store/rpc.ts", "vscode-jsonrpc", "noRestrictedImports"],
    ["src/server/wire/up.ts", "../session/call.ts", "noRestrictedImports"],
    ["clients/node/engine.ts", "../../src/store/store.ts", "noRestrictedImports"],
    ["src/storage/a.ts", "./b.ts", "noImportCycles"],
    ["src/storage/b.ts", "./a.ts", "noImportCycles"],
  ];
  const root = scratchDirectory();
  for (const path of ["biome.json", "scripts/layers.biome.json"]) cpSync(join(REPOSITORY_ROOT, path), join(root, path));
  for (const [path, imported] of cases) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `import type { A as B } from "${imported}";\nexport type A = B[];\n`);
  }
  const args = [BIOME, "lint", "--vcs-enabled=false", "--reporter=github"];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
  const ruleBrokenBy = (path) => new RegExp(`(\\w+),file=[^,]*${path}`).exec(stdout)?.[1];
  expect(cases.map(([path, imported]) => [path, imported, ruleBrokenBy(path)])).toEqual(cases);
  expect(status).toBe(1);
});

test("each folder of the engine and the server has its place among the layers", () => {
  const foldersIn = (parent) => readdirSync(join(REPOSITORY_ROOT, parent)).map((name) => `${parent}/${name}/**`);
  const parents = ["src", "src/server", "src/files"];
  const folders = parents.flatMap(foldersIn).filter((folder) => !parents.includes(folder.slice(0, -3)));
  expect(layers.overrides.flatMap(({ includes }) => includes)).toEqual(expect.arrayContaining(folders));
});
