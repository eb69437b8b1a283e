export const MEBIBYTE = 1024 * 1024;

export const limits = {
  fileNameBytes: 120,
  keyBytes: 1024,
  recordBytes: 16 * MEBIBYTE,
  messageBytes: 64 * MEBIBYTE,
  jsonNesting: 256,
  handles: 10_000,
} as const;

export const DEFAULT_PAGE_LIMIT = 1000;
export const DEFAULT_FUZZY_LIMIT = 50;
export const MAX_FUZZY_QUERY_CHARACTERS = 256;
export const DEFAULT_TEXT_LIMIT = 20;
export const MAX_TEXT_QUERY_CHARACTERS = 16_384;
export const DEFAULT_VECTOR_LIMIT = 10;
export const MAX_DIMENSIONS = 8192;
export const MAX_PATTERN_CHARACTERS = 4096;
export const MAX_SHOWN_LINE_CHARACTERS = 1000;
