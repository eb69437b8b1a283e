import type { Settings } from "./settings.ts";

/** The settings that a new file gets: those that were asked for, and this release's layout for its kind. */
export function withCurrentLayout<Kind extends Settings>(settings: Kind): Kind {
  const layout = currentLayoutOf(settings);
  return layout ? { ...settings, layout } : settings;
}

/** Whether the file has a layout of format 1 or 2 that is only read, until an upgrade converts it. */
export function hasOldLayout(settings: Settings): boolean {
  return currentLayoutOf(settings) !== ("layout" in settings ? settings.layout : undefined);
}

/** Undefined for a kind of file that has had one layout all along. */
function currentLayoutOf(settings: Settings): string | undefined {
  if (settings.kind === "vfile") return settings.encoding === "json" ? "columns" : undefined;
  if (settings.kind === "index") return settings.source && "runs";
  return settings.kind === "text" ? "positions" : undefined;
}
