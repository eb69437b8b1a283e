import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { STEMMERS_INPUT } from "../../scripts/build-stemmers.ts";
import { licenceNotices } from "../../scripts/licence-notices.ts";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";

const read = (path, encoding = "utf8") => readFileSync(join(REPOSITORY_ROOT, path), encoding);
const notices = read("THIRD-PARTY-NOTICES.txt");

test("the daemon's file carries our licence and all the notices, in ASCII", () => {
  const daemon = read("dist/sectord.cjs");
  const comment = daemon.slice(daemon.lastIndexOf("/*! Licences"));
  for (const text of [read("LICENSE"), notices, read("src/files/unicode/LICENSE")]) {
    expect(comment).toContain(text.trim().replaceAll("©", "(c)"));
  }
  expect(comment).toMatch(/Apache License\s+Version 2.0, January 2004.*END OF TERMS AND CONDITIONS/s);
  expect(comment).toMatch(/Dr Martin Porter.*Neither the name of the Snowball project/s);
  expect(Buffer.byteLength(daemon)).toBe(daemon.length);
});

test("the build refuses a package that has no notice", () => {
  expect(() => licenceNotices(["node_modules/ajv/dist/ajv.js"])).toThrow(/needs a section "===== ajv /);
});

test("each Rust crate that the stemmers name has a notice", () => {
  const paths = read(STEMMERS_INPUT, "latin1").matchAll(/\/([a-z][\w-]*)-(\d+\.\d+\.\d+)\/src\//g);
  const crates = [...paths].map(([, name, version]) => `${name} ${version}`);
  expect(crates).not.toEqual([]);
  expect(crates.filter((crate) => !notices.includes(crate))).toEqual([]);
});

test("both packages declare every licence in the notices, and no other", () => {
  const licences = new Set([...notices.matchAll(/^Licence: (.*)/gm)].map(([, name]) => name));
  const { license } = JSON.parse(read("package.json"));
  expect(new Set(license.split(" AND "))).toEqual(licences);
  expect(read("pyproject.toml")).toContain(`\nlicense = "${license}"\n`);
});
