import { copyFileSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";

await build({
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.js",
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  external: ["vscode"],
  // In a CommonJS bundle the client uses __filename instead.
  logOverride: { "empty-import-meta": "silent" },
});
// The client looks for the daemon beside the bundle first.
copyFileSync(createRequire(import.meta.url).resolve("sectord/sectord.cjs"), "dist/sectord.cjs");
