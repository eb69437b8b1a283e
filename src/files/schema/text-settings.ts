import type { KindSchema } from "./kind-schema.ts";
import { SEGMENT_TREE_NAMES } from "./segment-trees.ts";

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

export function isWeight(weight: unknown): boolean {
  return typeof weight === "number" && weight >= 0 && weight <= MAX_WEIGHT;
}

export const TEXT_SCHEMA: KindSchema<TextSettings> = {
  name: "a text index",
  treeNames: () => SEGMENT_TREE_NAMES,
  layout: () => "positions",
  foldsText: () => true,
  segmentShape: ({ source: { fields } }) => ({
    fieldCount: fields.length,
    rowLength: fields.length,
    documentsPerRecord: 1,
    isOfWords: true,
  }),
  areSettings,
};

function areSettings({ source: { fields }, weights, tokenizer, language, layout }: TextSettings): boolean {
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
