import type { FileListing, ListedFile } from "./file-version.ts";
import { type Settings, schemaOf } from "./settings.ts";

/** Of the tables that text is split and folded by. */
const UNICODE_VERSION = 17;

/** The settings that a new file gets: those that were asked for, and this release's layout for its kind. */
export function withCurrentLayout<Kind extends Settings>(settings: Kind): Kind {
  const layout = currentLayoutOf(settings);
  return { ...settings, ...(layout && { layout }), ...(storesFoldedText(settings) && { unicode: UNICODE_VERSION }) };
}

/** Whether the file is as an earlier format had it. It is then only read, until an upgrade converts it. */
export function hasOldLayout(settings: Settings): boolean {
  return hasOldFolding(settings) || currentLayoutOf(settings) !== ("layout" in settings ? settings.layout : undefined);
}

/** Up to format 3, text was folded by whichever runtime wrote it. Nothing can be looked up in such an index. */
export function hasOldFolding(settings: Settings): boolean {
  return storesFoldedText(settings) && !("unicode" in settings && settings.unicode === UNICODE_VERSION);
}

/** What must be upgraded before a file can change: the file itself, or one of its indexes. */
export function awaitingUpgrade(files: FileListing, file: ListedFile): ListedFile | undefined {
  if (hasOldLayout(file.settings)) return file;
  return file.boundIndexes.map((name) => files.find(name)).find((index) => index && hasOldLayout(index.settings));
}

function storesFoldedText(settings: Settings): boolean {
  return schemaOf(settings).foldsText?.(settings) ?? false;
}

function currentLayoutOf(settings: Settings): string | undefined {
  return schemaOf(settings).layout?.(settings);
}
