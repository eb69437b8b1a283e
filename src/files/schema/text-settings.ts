export type TokenizerName = "words" | "code";

export const LANGUAGES = ["english", "french", "german", "russian", "spanish"] as const;
export type Language = (typeof LANGUAGES)[number];

export interface TextSettings {
  kind: "text";
  source: { file: string; fields: string[] };
  /** One for each field. */
  weights: number[];
  tokenizer: TokenizerName;
  language?: Language;
  /** Absent in format 2. */
  layout?: "positions";
  /** The version of Unicode that it splits and folds text by. Absent up to format 3. */
  unicode?: number;
}

export const MAX_TEXT_FIELDS = 32;
export const MAX_WEIGHT = 1_000_000;

export const TEXT_TREE_NAMES: readonly string[] = ["records", "segments", "terms", "pages"];
/** Cells: record id, then as payload the tier and id of its segment, and its document number there. */
export const RECORDS = 0;
/** Cells: tier and segment id, then as payload the segment's header. */
export const SEGMENTS = 1;
/** Cells: segment id, a block's last term and 0, then that block of the segment's dictionary as payload. */
export const TERMS = 2;
/** Cells: segment id and page number, then that page of the segment's body as payload. */
export const PAGES = 3;

export function isWeight(weight: unknown): boolean {
  return typeof weight === "number" && weight >= 0 && weight <= MAX_WEIGHT;
}

/** For settings read from disk, whose `source` has been checked. */
export function areTextSettings({ source: { fields }, weights, tokenizer, language, layout }: TextSettings): boolean {
  return (
    (layout === undefined || layout === "positions") &&
    fields.every((field) => typeof field === "string") &&
    fields.length >= 1 &&
    fields.length <= MAX_TEXT_FIELDS &&
    weights.length === fields.length &&
    weights.every(isWeight) &&
    (tokenizer === "words" || tokenizer === "code") &&
    (language === undefined || LANGUAGES.includes(language))
  );
}
