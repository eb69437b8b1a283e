export type Members = Record<string, unknown>;

export function isJsonObject(value: unknown): value is Members {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
