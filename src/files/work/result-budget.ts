/** Told about a result as it is built, and throws once that is more than the caller can take. */
export interface ResultBudget {
  /** `bytes` is a low estimate of the JSON that was added, and `objects` is how many objects hold it. */
  spend(bytes: number, objects?: number): void;
  spendOnIds(ids: number[]): void;
  spendOnEntries(entries: { value: unknown }[]): void;
}
