import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Metafile } from "esbuild";
import { REPOSITORY_ROOT } from "./output.ts";

const PACKAGE_DIRECTORY = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;
const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;
const UNICODE_FOLDER = "src/files/unicode";

function noticeOf(directory: string): string {
  const { name, version } = JSON.parse(readFileSync(join(directory, "package.json"), "utf8"));
  const files = readdirSync(directory).filter((file) => LICENCE_FILE.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but ${directory} has no licence file to ship with it.`);
  const texts = files.sort().map((file) => readFileSync(join(directory, file), "utf8").trim());
  return [`===== ${name} ${version} =====`, ...texts].join("\n\n");
}

/** The tables are generated from packages that are not in the bundle, and that have no licence file. */
function unicodeNotice(): string {
  const text = readFileSync(join(REPOSITORY_ROOT, UNICODE_FOLDER, "LICENSE"), "utf8").trim();
  return `===== Unicode Character Database =====\n\n${text}`;
}

/** A comment with our own licence, and that of each package and of the data in the bundle. */
export function licenceNotices({ inputs }: Metafile): string {
  const directories = new Set(Object.keys(inputs).flatMap((path) => PACKAGE_DIRECTORY.exec(path) ?? []));
  const notices = [".", ...[...directories].sort()].map((directory) => noticeOf(resolve(REPOSITORY_ROOT, directory)));
  if (`${UNICODE_FOLDER}/tables.ts` in inputs) notices.push(unicodeNotice());
  // One character past ASCII would make V8 keep the whole source in two bytes a character.
  const text = notices.join("\n\n").replaceAll("\r", "").replaceAll("©", "(c)").replaceAll("*/", "* /");
  return `/*! Licences of the code in this file\n\n${text}\n*/\n`;
}
