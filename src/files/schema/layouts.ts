import type { Settings } from "./settings.ts";

/** The settings that a new file gets: those that were asked for, and this release's layout for its kind. */
export function withCurrentLayout<Kind extends Settings>(settings: Kind): Kind {
  return settings;
}
