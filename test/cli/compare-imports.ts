// Imports ordinary files with each daemon file that is named, and fails where the first is wrong and another right.

import { execFile } from "node:child_process";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual, promisify } from "node:util";
import { ordinaryFile } from "./ordinary-files.ts";

const FILES = 200 * Number(process.env.PROPERTY_SCALE ?? 1);
const FIRST_SEED = 1_000_000 * Number(process.env.PROPERTY_SEED ?? 1);

const [scratch, ...daemons] = process.argv.slice(2);
const run = (args) => promisify(execFile)(process.execPath, args);

/** The records that come out again, or what import said in refusing the file. */
async function importWith(daemon, path, index) {
  const store = `${path}.${daemons.indexOf(daemon)}`;
  try {
    await run([daemon, "import", store, path, "--into", "t", ...index.flatMap((field) => ["--index", field])]);
    const { stdout } = await run([daemon, "export", store, "t"]);
    return JSON.parse(`[${stdout.trimEnd().split("\n")}]`);
  } catch (error) {
    return error.stderr ?? error.message;
  } finally {
    await rm(store, { recursive: true, force: true });
  }
}

const rightCounts = daemons.map(() => 0);
for (let seed = FIRST_SEED; seed < FIRST_SEED + FILES; seed++) {
  const { name, text, index, records } = ordinaryFile(seed);
  const path = join(scratch, name);
  await writeFile(path, text);
  const results = await Promise.all(daemons.map((daemon) => importWith(daemon, path, index)));
  const areRight = results.map((result) => isDeepStrictEqual(result, records));
  for (const [at, isRight] of areRight.entries()) rightCounts[at] += Number(isRight);
  if (areRight.indexOf(true) <= 0) continue;
  console.error(`${daemons[areRight.indexOf(true)]} reads this file, and this build does not:`);
  console.error({ name, text, index, expected: records, actual: results[0] });
  process.exitCode = 1;
}

for (const [at, daemon] of daemons.entries()) {
  console.log(`${rightCounts[at]} of ${FILES} files were read right by ${daemon}`);
  // A release that does not even run would let every fault through.
  if (rightCounts[at] < FILES / 2) process.exitCode = 1;
}
