import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { VERSION } from "../../protocol/version.ts";
import { DAEMON_PATH } from "../support/daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";

/** A later release, which has `store/novelty` in place of `store/inspect`. */
export function buildNewer() {
  const script = join(scratchDirectory(), "newer.cjs");
  // The bundler may break a line inside any string.
  const code = readFileSync(DAEMON_PATH, "utf8").replaceAll("\\\n", "");
  writeFileSync(script, code.replaceAll(`"${VERSION}"`, '"99.0.0"').replaceAll("store/inspect", "store/novelty"));
  return script;
}
