/** A numeric id that would not be written back as it came, such as 9007199254740993 or 1.0. */
export class SpelledId {
  constructor(readonly json: string) {}
}

export type RequestId = number | string | SpelledId | null;

export function isRequestId(value: unknown): value is RequestId {
  return typeof value === "number" || typeof value === "string" || value === null || value instanceof SpelledId;
}

export function numericId(literal: string): number | SpelledId {
  return String(Number(literal)) === literal ? Number(literal) : new SpelledId(literal);
}

export function jsonOfId(id: RequestId): string {
  if (typeof id === "number") return String(id);
  return id instanceof SpelledId ? id.json : JSON.stringify(id);
}

/** What a cancellation finds a request by: 1.0 is 1, but long integers that share a double stay apart. */
export function keyOfId(id: RequestId): number | string {
  if (typeof id === "number") return id;
  return id instanceof SpelledId && /[.eE]/.test(id.json) ? Number(id.json) : jsonOfId(id);
}
