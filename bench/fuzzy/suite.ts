// Fuzzy search through the Node client: its speed against fuzzysort, and its ranking against fuzzysort, fzf and 0.2.0.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";
import { describeRun, installed } from "../report/machine.ts";
import { comparisonTable, table } from "../report/tables.ts";
import type { Results } from "../results.ts";
import { takeTurns } from "../runner.ts";
import type { Report, Run } from "../suite.ts";
import { prepareSymbols, readSymbols } from "../symbols.ts";
import { qualityRows, SPEED_ROWS } from "./comparisons.ts";
import { type Corpus, otherCorpora } from "./corpora.ts";
import type { FuzzyInput } from "./job.ts";
import { STYLE_NAMES } from "./queries.ts";

const TRIALS_PER_STYLE = 60;
const RANKERS = ["sectord", "fuzzysort", "fzf"];

const counted = (amount: number): string => amount.toLocaleString("en");

function rankingTable(corpora: Corpus[], results: Results): string {
  const row = (label: string, sample: string): string[] => [
    label,
    ...RANKERS.map((ranker) => results.median([`${ranker}-ranking`, sample])?.toFixed(2) ?? ""),
  ];
  return table(
    ["Mean reciprocal rank", ...RANKERS],
    [
      ...corpora.map(({ title, names }) => row(`${title}, ${counted(names.length)} names`, title)),
      ...STYLE_NAMES.map((style) => row(`Typed as: ${style}`, style)),
    ],
  );
}

export default async function runFuzzy(run: Run): Promise<Report> {
  const fzf = spawnSync("fzf", ["--version"], { encoding: "utf8" });
  const hasFzf = fzf.status === 0;
  const hasRelease = Boolean(process.env.SECTORD_0_2_0);
  if (!hasFzf) console.error("fzf is not on the PATH, so its ranking is left out.");
  if (!hasRelease) console.error("SECTORD_0_2_0 does not name that release's daemon, so its ranking is left out.");
  const rankers = ["sectord", "fuzzysort", ...(hasFzf ? ["fzf"] : []), ...(hasRelease ? ["0.2.0"] : [])];
  const symbolsPath = await prepareSymbols(run);
  const symbols = readSymbols(symbolsPath).flat();
  const names = [...new Set(symbols.map(({ name }) => name))].sort();
  const corpora = [{ title: "C and C++", names }, ...otherCorpora(REPOSITORY_ROOT)];
  const corporaPath = join(run.scratch, "corpora.json");
  writeFileSync(corporaPath, JSON.stringify(corpora));
  const input: FuzzyInput = { symbolsPath, corporaPath, trialsPerStyle: Math.ceil(run.fraction * TRIALS_PER_STYLE) };

  const speed = await takeTurns(run, {
    sides: ["sectord"],
    largeSides: ["sectord"],
    ourSides: ["sectord"],
    input,
    commandOf: (_side, worker) => [process.execPath, "--expose-gc", worker],
  });
  // A ranking is the same in every round.
  const ranking = await takeTurns(
    { ...run, rounds: 1, largeRounds: 0 },
    { sides: [...rankers.map((name) => `${name}-ranking`), "typos"], ourSides: ["sectord-ranking", "typos"], input },
  );
  return {
    text: [
      `${describeRun(run, [installed("fuzzysort"), ...(hasFzf ? [`fzf ${fzf.stdout.split(" ")[0]}`] : [])])}
There are ${counted(symbols.length)} records with ${counted(names.length)} distinct names.`,
      comparisonTable(SPEED_ROWS, speed),
      comparisonTable(qualityRows(corpora.map(({ title }) => title)), ranking),
      rankingTable(corpora, ranking),
    ].join("\n\n"),
  };
}
