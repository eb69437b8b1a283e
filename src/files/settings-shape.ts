import { type Settings, sourceOf } from "./settings.ts";
import { areTextSettings } from "./text/settings.ts";
import { codecFor } from "./values/codecs.ts";

/** Whether settings read from disk are ones that the engine could have written. It may also throw if they are not. */
export function areSettings(settings: Settings): boolean {
  if (settings.kind === "key") {
    const { keyLength, recsPerKey } = settings;
    return Number.isSafeInteger(keyLength) && keyLength >= 0 && ["one", "many"].includes(recsPerKey);
  }
  if (settings.kind === "vfile") return ["bytes", "text", "json"].includes(settings.encoding);
  const source = sourceOf(settings);
  if (source !== undefined && typeof source.file !== "string") return false;
  if (settings.kind === "text") return areTextSettings(settings);
  if (settings.source && typeof settings.source.field !== "string") return false;
  return settings.kind === "index" && typeof codecFor(settings).expected === "string";
}
