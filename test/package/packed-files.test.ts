import { execSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { expect, test } from "vitest";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";
import { scratchDirectory } from "../support/scratch.ts";

const read = (path) => readFileSync(join(REPOSITORY_ROOT, path), "utf8");
const withoutBlocks = (page) => read(page).replace(/^ *```[\s\S]*?```/gm, "");

/** Asks about a copy without scripts, since some versions of npm build the package whatever they are told. */
function packedFiles() {
  const cwd = scratchDirectory();
  const manifest = { ...JSON.parse(read("package.json")), scripts: {} };
  const filter = (path) => !/^(node_modules|\..*|.*\.tmp)$/.test(basename(path));
  for (const name of new Set(["README.md", "LICENSE", ...manifest.files.map((path) => path.split("/")[0])])) {
    cpSync(join(REPOSITORY_ROOT, name), join(cwd, name), { recursive: true, filter });
  }
  writeFileSync(join(cwd, "package.json"), JSON.stringify(manifest));
  const listing = execSync("npm pack --dry-run --json --offline", { cwd, encoding: "utf8", stdio: "pipe" });
  return Object.values(JSON.parse(listing))[0].files.map(({ path }) => path);
}

/** Links and images: inline, by reference, and in HTML. */
function linksOf(page) {
  const prose = withoutBlocks(page).replace(/`.*?`/g, "");
  const links = prose.matchAll(/(?:\]\(|^\[[^\]^]+\]: +|\b(?:href|src|srcset)=")([^\s)"]+)/gm);
  return [...links].map(([, link]) => link).filter((link) => !/^[a-z]+:/.test(link));
}

/** As GitHub and npm name the headings. */
function anchorsOf(page) {
  const names = [...withoutBlocks(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
  return names.map((name, at) => {
    const earlier = names.slice(0, at).filter((other) => other === name).length;
    return earlier ? `${name}-${earlier}` : name;
  });
}

test("the npm package has the notices, and each link in its pages leads to something in it", () => {
  const files = packedFiles();
  expect(files).toEqual(expect.arrayContaining(["LICENSE", "THIRD-PARTY-NOTICES.txt", "README.md"]));
  const links = files.flatMap((page) => (page.endsWith(".md") ? linksOf(page).map((link) => [page, link]) : []));
  expect(links).toContainEqual(["docs/vscode.md", "vscode.png"]);

  const dead = links.filter(([page, link]) => {
    const [path, anchor] = link.split("#");
    const target = path ? posix.join(posix.dirname(page), path) : page;
    if (!files.includes(target)) return !files.some((file) => file.startsWith(posix.join(target, "/")));
    return anchor !== undefined && target.endsWith(".md") && !anchorsOf(target).includes(anchor);
  });
  expect(dead).toEqual([]);
});
