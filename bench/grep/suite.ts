// Substrings and regular expressions over real headers, a record for each file, through the Node client, against ripgrep.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { describeRun, installed } from "../report/machine.ts";
import type { Comparison } from "../report/outcomes.ts";
import { comparisonTable } from "../report/tables.ts";
import { takeTurns } from "../runner.ts";
import type { Report, Run } from "../suite.ts";
import { copyTree, type GrepInput } from "./workload.ts";

function against(peer: string, side: string): (work: string, sample: string, target?: number) => Comparison {
  return (work, sample, target) => ({ work, ours: ["sectord", sample], against: peer, theirs: [side, sample], target });
}

const againstRipgrep = against("ripgrep", "ripgrep");
const againstFts5 = against("FTS5 with trigrams", "fts5");

function bounded(work: string, ours: Comparison["ours"], bound: string, theirs: number): Comparison {
  return { work, ours, against: bound, theirs, target: 1, unit: "bytes" };
}

function rowsFor(textBytes: number): Comparison[] {
  return [
    againstRipgrep("An identifier, all lines, p50", "identifier p50", 8),
    againstRipgrep("The same, p95", "identifier p95"),
    againstRipgrep("An identifier in any case, p50", "any case p50", 8),
    againstRipgrep("An identifier, the first 100 lines, p95", "first p95", 2),
    againstRipgrep("A regular expression with a literal, p50", "regex p50", 2),
    againstRipgrep("The same, p95", "regex p95"),
    againstRipgrep("A pattern with no trigram, p50", "no trigram p50", 0.1),
    againstFts5("Load a file, 100 to a synced commit", "load", 2),
    againstFts5("Save one file, synced", "save", 1),
    bounded("The whole store, without compaction", ["sectord", "size"], "1.5 times the text", 1.5 * textBytes),
    bounded("Ten times the files: peak resident memory", ["sectord", "memory", "large"], "a bound", 256e6),
    {
      work: "Ten times the files: an identifier, p50",
      ours: ["sectord", "identifier p50", "large"],
      against: "the smaller run",
      theirs: ["sectord", "identifier p50"],
    },
  ];
}

export default async function runGrep(run: Run): Promise<Report> {
  if (run.againstBaseline) return { text: "The baseline has no grep." };
  const [version] = spawnSync("rg", ["--version"], { encoding: "utf8" }).stdout?.split("\n") ?? [];
  if (!version) throw new Error("This suite needs ripgrep on the PATH.");
  const tree = join(run.scratch, "grep-tree");
  const { count, bytes } = copyTree(run.source, run.fraction, tree);
  const results = await takeTurns<GrepInput>(run, {
    sides: ["all"],
    largeSides: ["all"],
    input: { tree, fraction: run.fraction },
  });
  const method = [
    describeRun(run, [version, installed("better-sqlite3")]),
    `The tree has ${count.toLocaleString("en")} files, ${Math.round(bytes / 1e6)} MB; the large run loads them ten times, and takes 10,000 lines at most.`,
    "An identifier has 8 or more characters, and is from a random place in a random file.",
    "ripgrep runs as a process with its defaults, on a warm disk cache. The sides take turns within each row.",
    "The run fails unless both give the same lines. A save adds one line to a file.",
  ];
  return { text: `${method.join("\n")}\n\n${comparisonTable(rowsFor(bytes), results)}` };
}
