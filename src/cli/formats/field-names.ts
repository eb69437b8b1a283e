import { isJsonObject } from "../../server/requests/json-object.ts";

/** Equal for names that a person would take for one. */
export function looseName(name: string): string {
  return name.normalize("NFKC").trim().replace(/\s+/g, " ").toLowerCase();
}

/** The candidate with exactly this name, or else the only one that differs by case or spacing. */
export function findName(name: string, candidates: string[]): string | undefined {
  if (candidates.includes(name)) return name;
  const similar = new Set(candidates.filter((candidate) => looseName(candidate) === looseName(name)));
  return similar.size === 1 ? [...similar][0] : undefined;
}

export function fieldsOf(record: unknown): string[] {
  return isJsonObject(record) ? Object.keys(record) : [];
}
