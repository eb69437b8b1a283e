// The trees of an index that is made of segments: a text index or a trigram index.

export const SEGMENT_TREE_NAMES: readonly string[] = ["records", "segments", "terms", "pages"];
/** Cells: record id, then as payload the tier and id of its segment, and the number of its first document there. */
export const RECORDS = 0;
/** Cells: tier and segment id, then as payload the segment's header. */
export const SEGMENTS = 1;
/** Cells: segment id, a block's last term and 0, then that block of the segment's dictionary as payload. */
export const TERMS = 2;
/** Cells: segment id and page number, then that page of the segment's body as payload. */
export const PAGES = 3;

/** What differs between the segments of one index and those of another. */
export interface SegmentShape {
  fieldCount: number;
  /** How many numbers a document's row has beside its record's id. The first are the lengths of its fields. */
  rowLength: number;
  /** The most documents that one record can become. */
  documentsPerRecord: number;
  /** Words have positions, and a table of tails for typos. Other terms have bare lists of slots. */
  isOfWords: boolean;
}
