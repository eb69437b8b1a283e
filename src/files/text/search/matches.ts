import type { DocumentTable } from "../segments/documents.ts";
import { PostingsReader } from "../segments/postings.ts";
import type { Segment } from "../segments/segment.ts";
import { MAX_DOCUMENTS } from "../segments/tiers.ts";

/** Steps through the documents of one list of postings. */
class DocumentCursor extends PostingsReader {
  /** `MAX_DOCUMENTS` after the last. */
  document = -1;

  constructor(
    list: Buffer,
    private readonly fieldBits: number,
  ) {
    super(list);
  }

  /** Goes to the first document from `target` on, and answers it. */
  advanceTo(target: number): number {
    while (this.document < target) this.step();
    return this.document;
  }

  /** How often the document has the term, each time weighted by its field. This steps past the document. */
  takeFrequency(document: number, weights: readonly number[]): number {
    let frequency = 0;
    for (; this.document === document; this.step()) {
      frequency += weights[this.slot - (document << this.fieldBits)] * this.count;
    }
    return frequency;
  }

  private step(): void {
    this.document = this.next() ? this.slot >> this.fieldBits : MAX_DOCUMENTS;
  }
}

export function countLiving(list: Buffer, segment: Segment): number {
  const { fieldBits } = segment;
  let count = 0;
  let last = -1;
  for (const postings = new PostingsReader(list); postings.next(); last = postings.slot >> fieldBits) {
    const document = postings.slot >> fieldBits;
    if (document !== last && segment.isAlive(document)) count++;
  }
  return count;
}

/** The living documents of one segment that are in all of some lists, or in any. */
export class Matches {
  private readonly cursors: DocumentCursor[];
  readonly table: DocumentTable;
  /** The last match. */
  document = -1;
  private next = 0;

  constructor(
    private readonly segment: Segment,
    lists: Buffer[],
    private readonly needsAll: boolean,
  ) {
    this.cursors = lists.map((list) => new DocumentCursor(list, segment.fieldBits));
    this.table = segment.documents();
  }

  get isDone(): boolean {
    return this.next >= this.segment.documentCount;
  }

  /** Moves each cursor once, and says whether that came to a match. */
  step(): boolean {
    const { cursors, next } = this;
    let lowest = MAX_DOCUMENTS;
    let highest = 0;
    for (let list = 0; list < cursors.length; list++) {
      const document = cursors[list].advanceTo(next);
      if (document < lowest) lowest = document;
      if (document > highest) highest = document;
    }
    this.next = this.needsAll ? highest : lowest;
    if (this.next > lowest || this.isDone) return false;
    this.document = this.next++;
    return this.segment.isAlive(lowest);
  }

  /** Fills in how often the match has each list's term. */
  takeFrequencies(weights: readonly number[], frequencies: Float64Array): void {
    const { cursors, document } = this;
    for (let list = 0; list < cursors.length; list++)
      frequencies[list] = cursors[list].takeFrequency(document, weights);
  }
}
