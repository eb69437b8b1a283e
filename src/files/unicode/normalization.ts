import { KNOWN_TO_EVERY_RUNTIME } from "./tables.ts";

/**
 * Normalizes as Unicode 15.1 does. Its stability policy has every later version treat the characters of 15.1 alike, so
 * the runtime is given runs of those. Any other code point stays as it is, and no mark moves or composes across it.
 */
export function normalize(text: string, form: "NFC" | "NFD" | "NFKC"): string {
  let normalized = "";
  for (let start = 0, end = 0; start < text.length; start = end) {
    const knownEnd = KNOWN_TO_EVERY_RUNTIME.nextOther(text, start);
    end = KNOWN_TO_EVERY_RUNTIME.nextMember(text, knownEnd);
    normalized += text.slice(start, knownEnd).normalize(form) + text.slice(knownEnd, end);
  }
  return normalized;
}
