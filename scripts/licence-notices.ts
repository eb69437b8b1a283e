// The notices are kept by hand, because a package can hold other works that its own licence file does not name.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { REPOSITORY_ROOT } from "./output.ts";

const NOTICES = "THIRD-PARTY-NOTICES.txt";
const PACKAGE_DIRECTORY = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;
const LICENCE_FILE = /^(licen[cs]e|copying|notice|thirdparty)/i;
/** They are no inputs of the bundle, but write some of its code. */
const GENERATORS = ["node_modules/@sinclair/typebox", "node_modules/binaryen", "node_modules/esbuild"];

const read = (...path: string[]): string =>
  readFileSync(join(REPOSITORY_ROOT, ...path), "utf8")
    .replaceAll("\r", "")
    .trim();

function checkNotice(notices: string, directory: string): void {
  const { name, version } = JSON.parse(read(directory, "package.json"));
  const heading = `===== ${name} ${version} =====`;
  const section = notices.split(/^(?====== )/m).find((section) => section.startsWith(heading));
  const files = readdirSync(join(REPOSITORY_ROOT, directory)).filter((file) => LICENCE_FILE.test(file));
  if (section && files.every((file) => section.includes(read(directory, file)))) return;
  throw new Error(
    `${NOTICES} needs a section "${heading}" with the licence files of ${directory}, and one for each work that it holds.`,
  );
}

/** A comment with our own licence and the notices. It fails if they leave out a package among the bundle's inputs. */
export function licenceNotices(inputs: string[]): string {
  const notices = read(NOTICES);
  const directories = [...inputs, ...GENERATORS].flatMap((path) => PACKAGE_DIRECTORY.exec(path) ?? []);
  for (const directory of new Set(directories)) checkNotice(notices, directory);
  // One character past ASCII would make V8 keep the whole source in two bytes a character.
  const text = `${read("LICENSE")}\n\n\n${notices}`.replaceAll("©", "(c)").replaceAll("*/", "* /");
  return `/*! Licences of the code in this file\n\n===== sectord =====\n\n${text}\n*/\n`;
}
