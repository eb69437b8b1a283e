import { quoted } from "../../../protocol/errors.ts";
import { isObject } from "../../files/values/members.ts";

const MAX_LISTED_NAMES = 30;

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

/** `a,b` is two names, unless a field is called that. */
export function splitNames(typed: string, candidates: string[]): string[] {
  if (!typed.includes(",") || findName(typed, candidates) !== undefined) return [typed];
  return typed.split(",").map((name) => name.trim());
}

export function unnamedColumn(at: number): string {
  return `column${at + 1}`;
}

export function listNames(names: string[]): string {
  const listed = names.slice(0, MAX_LISTED_NAMES).map((name) => quoted(name));
  return `${listed.join(", ") || "none"}${names.length > MAX_LISTED_NAMES ? " and more" : ""}`;
}

/** JavaScript moves fields such as `2021` to the front of an object. In tables they mostly follow the labels. */
export function fieldsOf(record: unknown): string[] {
  const fields = isObject(record) ? Object.keys(record) : [];
  const firstWord = fields.findIndex((field) => !/^(0|[1-9]\d{0,8})$/.test(field));
  return firstWord > 0 ? [...fields.slice(firstWord), ...fields.slice(0, firstWord)] : fields;
}
