// A suite is a folder here with a `suite.ts`, whose default export is a `Suite`, and a `worker.ts` for `takeTurns`.

/** What the command line asked for. */
export interface Run {
  /** The suite's folder. */
  name: string;
  rounds: number;
  /** Rounds with ten times the data. With 0, that run is left out. */
  largeRounds: number;
  /** The share of the data to use, above 0 and up to 1. */
  fraction: number;
  /** Undefined for all. */
  sides?: string[];
  /** Whether to hold our sides against the baseline, in place of the peers. */
  againstBaseline?: boolean;
  /** The source tree. */
  source: string;
  /** Output of ctags for that tree, if there is some already. */
  tags?: string;
  /** The folder of the Cranfield collection. Without it, the rows on ranking are left out. */
  cranfield?: string;
  /** A directory that all suites share, and that is deleted at the end. */
  scratch: string;
}

export interface Report {
  /** Markdown. */
  text: string;
}

export type Suite = (run: Run) => Report | Promise<Report>;
