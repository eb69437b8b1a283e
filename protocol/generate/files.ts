import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { speedChart } from "../../scripts/speed-chart.ts";
import { unicodeTablesModule } from "../../scripts/unicode-tables.ts";
import { openRpcDocument } from "../openrpc.ts";
import { stubsModule, tablesModule } from "./node-stubs.ts";
import { pythonFiles } from "./python.ts";
import { referencePage } from "./reference.ts";
import { typesModule } from "./typescript-types.ts";

export const REPOSITORY_ROOT = fileURLToPath(new URL("../..", import.meta.url));
const UNICODE_NOTICE = "Generated from scripts/unicode-tables.ts by `npm run generate`. Do not edit.";
const NOTICE = "Generated from protocol/ by `npm run generate`. Do not edit.";

function formattedTypeScript(source: string, notice = NOTICE): string {
  const biome = createRequire(import.meta.url).resolve("@biomejs/biome/bin/biome");
  return execFileSync(process.execPath, [biome, "format", "--stdin-file-path=generated.ts"], {
    cwd: REPOSITORY_ROOT,
    input: `// ${notice}\n\n${source}`,
    encoding: "utf8",
  });
}

/** The contents of every generated file, by its path in the repository. */
export function generatedFiles(): Record<string, string> {
  return {
    "protocol/openrpc.json": `${JSON.stringify(openRpcDocument(), null, 2)}\n`,
    "docs/reference.md": `<!-- ${NOTICE} -->\n\n${referencePage()}`,
    "clients/node/generated/protocol.ts": formattedTypeScript(typesModule()),
    "clients/node/generated/stubs.ts": formattedTypeScript(stubsModule()),
    "clients/node/generated/tables.ts": formattedTypeScript(tablesModule()),
    ...pythonFiles(),
    "docs/speed.svg": speedChart(readFileSync(join(REPOSITORY_ROOT, "docs/performance.md"), "utf8")),
    "src/files/unicode/tables.ts": formattedTypeScript(unicodeTablesModule(), UNICODE_NOTICE),
  };
}

/** The paths under `root` that are missing or hold something else. */
export function stalePaths(files: Record<string, string>, root: string): string[] {
  return Object.keys(files).filter(
    (path) => !existsSync(join(root, path)) || readFileSync(join(root, path), "utf8") !== files[path],
  );
}
