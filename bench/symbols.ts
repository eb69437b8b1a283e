// The real symbols of a source tree, as Universal Ctags finds them.

import { execFileSync } from "node:child_process";
import { createReadStream, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { shuffled } from "./random.ts";
import type { Run } from "./suite.ts";

export interface SourceSymbol {
  name: string;
  path: string;
  line: number;
  kind: string;
  scope?: string;
}

const FILE_ORDER_SEED = 1;

function runCtags({ source, scratch }: Run): string {
  const output = join(scratch, "tags.jsonl");
  const flags = ["-R", "--languages=C,C++", "--output-format=json", "--fields=+n", "-f", output];
  try {
    execFileSync("ctags", [...flags, source], { stdio: ["ignore", 2, 2] });
  } catch (cause) {
    throw new Error("This suite needs Universal Ctags on the PATH, or its JSON output in --tags.", { cause });
  }
  return output;
}

/** The path of a file with a line for each source file, in random order: the JSON array of its symbols. */
export async function prepareSymbols(run: Run): Promise<string> {
  const output = join(run.scratch, "symbols.jsonl");
  if (existsSync(output)) return output;
  const byPath = new Map<string, string[]>();
  for await (const text of createInterface(createReadStream(run.tags ?? runCtags(run)))) {
    const { _type, name, path, line, kind, scope } = JSON.parse(text);
    if (_type !== "tag") continue;
    const symbols = byPath.get(path) ?? [];
    symbols.push(JSON.stringify({ name, path, line, kind, scope } satisfies SourceSymbol));
    byPath.set(path, symbols);
  }
  if (byPath.size === 0) throw new Error(`ctags found no symbols in ${run.tags ?? run.source}.`);
  const files = shuffled(byPath.values(), FILE_ORDER_SEED).slice(0, Math.ceil(run.fraction * byPath.size));
  writeFileSync(output, files.map((symbols) => `[${symbols.join()}]`).join("\n"));
  return output;
}

/** The symbols of each source file, from what `prepareSymbols` wrote. */
export function readSymbols(path: string): SourceSymbol[][] {
  return readFileSync(path, "utf8")
    .split("\n")
    .map((line) => JSON.parse(line));
}
