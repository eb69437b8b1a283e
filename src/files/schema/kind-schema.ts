import type { SegmentShape } from "./segment-trees.ts";

/** What the store must know of a kind of file. */
export interface KindSchema<Kind> {
  /** As messages call it. */
  name: string;
  /** In the name of a declared index, this word and its fields stand for the kind, if a file may have several. */
  wordBeforeFields?: string;
  /** Where a caller is sent who has used another kind's method, if not to the kind's own. */
  methods?: string;
  /** By number. The first counts the keys, records or pairs. */
  treeNames(settings: Kind): readonly string[];
  /** What one of those counts for in that tree, if not 1. */
  countPerEntry?(settings: Kind): number;
  /** The layout that this release writes. A kind that has had one all along names none. */
  layout?(settings: Kind): string | undefined;
  /** Whether it stores text that Unicode's tables have folded. */
  foldsText?(settings: Kind): boolean;
  /** For a kind that is made of segments. */
  segmentShape?(settings: Kind): SegmentShape;
  /** For settings read from disk, whose `source.file` has been checked. The classic kinds are checked in `checking/`. */
  areSettings?(settings: Kind): boolean;
}
