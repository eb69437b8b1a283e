import type { Comparison } from "../report/outcomes.ts";
import { STYLE_NAMES } from "./queries.ts";

const FRAME_MICROSECONDS = 16_000;
const RESIDENT_BOUND_BYTES = 256e6;
const QUANTILES = ["p50", "p95"];

function againstFuzzysort(work: string, ours: string, theirs: string, more?: Partial<Comparison>): Comparison {
  return { work, ours: ["sectord", ours], against: "fuzzysort, snapshot", theirs: ["fuzzysort", theirs], ...more };
}

function againstTyping(work: string, sample: string, scale: "normal" | "large", target?: number): Comparison[] {
  return QUANTILES.map((quantile) => ({
    work: `${work}, ${quantile}`,
    ours: ["sectord", `${sample} ${quantile}`, scale],
    against: "a keystroke",
    theirs: ["sectord", `keystroke ${quantile}`],
    target,
  }));
}

export const SPEED_ROWS: Comparison[] = [
  againstFuzzysort("Keystroke, p50", "keystroke p50", "keystroke p50", { target: 0.7 }),
  againstFuzzysort("Keystroke, p95", "keystroke p95", "keystroke p95", { target: 3 }),
  {
    work: "Keystroke, p95",
    ours: ["sectord", "keystroke p95"],
    against: "one frame",
    theirs: FRAME_MICROSECONDS,
    target: 1,
  },
  ...QUANTILES.map((quantile) =>
    againstFuzzysort(`A query unrelated to the last, ${quantile}`, `unrelated ${quantile}`, `unrelated ${quantile}`),
  ),
  ...QUANTILES.map(
    (quantile): Comparison => ({
      work: `A name with a typo, ${quantile}`,
      ours: ["sectord", `typo ${quantile}`],
      against: "the right name, without typos",
      theirs: ["sectord", `correct ${quantile}`],
      target: 1 / 5,
    }),
  ),
  ...againstTyping("Right after replacing a file's symbols", "edited", "normal", 1 / 2),
  ...againstTyping("Without an index", "unindexed", "normal").slice(0, 1),
  againstFuzzysort("The first keystroke, against preparing alone", "first", "preparing", { target: 1 }),
  againstFuzzysort("Resident memory added", "added", "kept", { target: 4, unit: "bytes" }),
  againstFuzzysort("Of that, the fuzzy cache", "kept", "kept", { unit: "bytes" }),
  ...againstTyping("Ten times the names", "keystroke", "large", 1 / 10),
  {
    work: "Ten times the names, the first keystroke",
    ours: ["sectord", "first", "large"],
    against: "the first keystroke",
    theirs: ["sectord", "first"],
    target: 1 / 10,
  },
  {
    work: "Ten times the names, peak resident memory",
    ours: ["sectord", "peak", "large"],
    against: "the bound",
    theirs: RESIDENT_BOUND_BYTES,
    target: 1,
    unit: "bytes",
  },
];

export function qualityRows(corpora: string[]): Comparison[] {
  const rankOf = (peer: string, sample: string): Comparison => ({
    work: `Mean reciprocal rank, ${sample}`,
    ours: ["sectord-ranking", sample],
    against: peer,
    theirs: [`${peer}-ranking`, sample],
    target: 1,
    unit: "score",
  });
  return [
    rankOf("fuzzysort", "all"),
    rankOf("fzf", "all"),
    ...[...corpora, ...STYLE_NAMES].map((sample) => rankOf("0.2.0", sample)),
    ...corpora.map(
      (title): Comparison => ({
        work: `In the best ten with a typo, ${title}`,
        ours: ["typos", title],
        against: "9 times in 10",
        theirs: 0.9,
        target: 1,
        unit: "score",
      }),
    ),
  ];
}
