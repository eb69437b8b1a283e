import { execFile, spawnSync } from "node:child_process";
import { join, sep } from "node:path";
import { promisify } from "node:util";
import type { Location, Scanner } from "./scan.ts";

/** Without the first, ctags would obey the settings of whatever project it is run in. */
const FLAGS = ["--options=NONE", "--output-format=json", "--fields=+n", "--sort=no", "-f", "-"];

export function hasCtags(): boolean {
  return /^json\b/m.test(spawnSync("ctags", ["--list-features"], { encoding: "utf8" }).stdout ?? "");
}

/** Takes the definitions from Universal Ctags. */
export function ctags(root: string): Scanner {
  return {
    name: "ctags",
    async scan(sources) {
      if (sources.length === 0) return [];
      // ctags answers with forward slashes on Windows too.
      const files = sources.map(({ path }) => join(root, path).replaceAll(sep, "/"));
      const { stdout } = await promisify(execFile)("ctags", [...FLAGS, ...files], { maxBuffer: 2 ** 28 });
      const tags: Location[] = stdout.match(/^\{"_type": "tag".*/gm)?.map((line) => JSON.parse(line)) ?? [];
      return sources.map(({ path }, position) =>
        tags
          .filter((tag) => tag.path === files[position])
          .map(({ name, line, kind, scope }) => ({ name, path, line, kind, scope })),
      );
    },
  };
}
