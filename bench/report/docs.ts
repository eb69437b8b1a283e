import { readFileSync } from "node:fs";
import { join } from "node:path";
import { REPOSITORY_ROOT, writeOutput } from "../../scripts/output.ts";
import type { Report } from "../suite.ts";
import { chart } from "./chart.ts";

const PAGE = "docs/performance.md";

/** Rewrites one suite's results, and leaves the others' as they are. */
export function updateDocs(suite: string, { text, charted }: Report): void {
  const page = readFileSync(join(REPOSITORY_ROOT, PAGE), "utf8");
  const results = new RegExp(`(?<=<!-- results: ${suite} -->\n)[^]*?(?=<!-- end of results -->)`);
  if (!results.test(page)) throw new Error(`${PAGE} lacks the comments that mark the results of ${suite}.`);
  writeOutput(
    PAGE,
    page.replace(results, () => `${text}\n`),
  );
  if (charted) writeOutput("docs/performance.svg", chart(charted));
}
