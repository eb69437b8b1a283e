import type { Comparison } from "../report/outcomes.ts";

const FRAME_MICROSECONDS = 16_000;
const RESIDENT_BOUND_BYTES = 256e6;
const QUANTILES = ["p50", "p95"];
const PEERS = { fuzzysort: "fuzzysort, prepared", "fuzzysort-snapshot": "fuzzysort, snapshot" };

function againstPeers(work: string, ours: string, theirs: string, more: Partial<Comparison>): Comparison[] {
  return Object.entries(PEERS).map(([side, against]) => ({
    work,
    ours: ["sectord", ours],
    against,
    theirs: [side, theirs],
    ...more,
  }));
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
  ...againstPeers("Keystroke, p50", "keystroke p50", "keystroke p50", { target: 3 }),
  ...againstPeers("Keystroke, p95", "keystroke p95", "keystroke p95", { target: 3 }),
  {
    work: "Keystroke, p95",
    ours: ["sectord", "keystroke p95"],
    against: "one frame",
    theirs: FRAME_MICROSECONDS,
    target: 1,
  },
  ...againstTyping("Right after replacing a file's symbols", "edited", "normal", 1 / 2),
  ...againstTyping("A query unrelated to the last", "unrelated", "normal"),
  ...againstTyping("Without an index", "unindexed", "normal").slice(0, 1),
  ...againstPeers("The first keystroke, against preparing alone", "first", "preparing", { target: 1 }),
  ...againstPeers("Resident memory added", "added", "kept", { target: 4, unit: "bytes" }),
  ...againstPeers("Of that, the fuzzy cache", "kept", "kept", { unit: "bytes" }).slice(0, 1),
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

export const RANKING_ROWS: Comparison[] = ["fuzzysort", "fzf"].map((peer) => ({
  work: "Mean reciprocal rank",
  ours: ["sectord-ranking", "all"],
  against: peer,
  theirs: [`${peer}-ranking`, "all"],
  target: 1,
  unit: "score",
}));
