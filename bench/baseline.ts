// The earlier release that this one is held against.

import { execFileSync } from "node:child_process";
import { REPOSITORY_ROOT } from "../scripts/output.ts";

export const BASELINE = "0.3.0";
/** No row may fall by more than a tenth. */
export const BASELINE_TARGET = 0.9;

/** Its folder. It is built from the history, as CI does it. */
export function builtBaseline(): string {
  const script = `source .ci/common.sh; need_release ${BASELINE} >&2; echo "$cache/release-${BASELINE}"`;
  return execFileSync("bash", ["-c", script], { cwd: REPOSITORY_ROOT, encoding: "utf8" }).trim();
}
