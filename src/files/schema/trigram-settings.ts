import { limits } from "../../../protocol/limits.ts";
import type { KindSchema } from "./kind-schema.ts";
import { SEGMENT_TREE_NAMES, type SegmentShape } from "./segment-trees.ts";

export interface TrigramSettings {
  kind: "trigram";
  source: { file: string; field: string };
  /** The version of Unicode that it folds text by. */
  unicode?: number;
}

/** A piece of a text ends with the first line that takes it to so many UTF-16 units. */
export const PIECE_LENGTH = 4096;

const SHAPE: SegmentShape = {
  fieldCount: 1,
  rowLength: 3,
  documentsPerRecord: limits.recordBytes / PIECE_LENGTH + 1,
  isOfWords: false,
};

export const TRIGRAM_SCHEMA: KindSchema<TrigramSettings> = {
  name: "a trigram index",
  wordBeforeFields: "trigrams",
  methods: "vfile/grep on its records",
  treeNames: () => SEGMENT_TREE_NAMES,
  foldsText: () => true,
  segmentShape: () => SHAPE,
  areSettings: ({ source }) => typeof source.field === "string",
};
