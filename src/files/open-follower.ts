import { openBoundIndex } from "./bound/open.ts";
import type { FileVersion } from "./file-version.ts";
import type { Follower } from "./follower.ts";
import { TextIndex } from "./text/text-index.ts";

/** For a file that has a source. */
export function openFollower(version: FileVersion): Follower {
  return version.settings.kind === "text" ? new TextIndex(version) : openBoundIndex(version);
}
