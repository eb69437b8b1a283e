import type { Task } from "../../../storage/task.ts";
import { type PostingList, PostingsReader, slotsOf } from "../../postings/postings.ts";
import type { Segment } from "../../segments/segment.ts";
import { BitSet } from "../../values/bit-set.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { type Clause, childrenOf, hasField, type Phrase } from "../syntax/clauses.ts";
import { lookUpOf } from "./phrases.ts";

/** Where an index has a phrase. */
export interface Finding {
  /** One for each segment. */
  lists: PostingList[];
  /** How many living documents have it in one of its fields. */
  holders: number;
}

/** Finds the documents that have a clause. It numbers those of all segments in one row, so that one set holds them. */
export class Matcher {
  /** The number of each segment's first document. */
  readonly bases: number[] = [];
  private readonly documentCount: number = 0;
  private readonly findings = new Map<Phrase, Finding>();

  constructor(readonly segments: Segment[]) {
    for (const { header } of segments) {
      this.bases.push(this.documentCount);
      this.documentCount += header.documentCount;
    }
  }

  /** A new set of living documents. */
  *documentsWith(clause: Clause): Task<BitSet> {
    if (clause.kind === "phrase") return yield* this.holdersOf(clause);
    let documents: BitSet | undefined;
    for (const child of new Set(childrenOf(clause))) {
      const others = yield* this.documentsWith(child);
      if (!documents) documents = others;
      else if (clause.kind === "all") documents.keepOnly(others);
      else documents.addAll(others);
      if (clause.kind === "all" && documents.nextFrom(0) < 0) break;
      if (isPauseDue(this.documentCount >> 5)) yield;
    }
    return documents ?? new BitSet();
  }

  *find(phrase: Phrase): Task<Finding> {
    if (!this.findings.has(phrase)) yield* this.holdersOf(phrase);
    return this.findings.get(phrase) as Finding;
  }

  /** Whether one document has the phrase, in a segment given by its place in `segments`. */
  *has(phrase: Phrase, segment: number, document: number): Task<boolean> {
    const { fieldBits } = this.segments[segment];
    const list = (yield* this.find(phrase)).lists[segment];
    if (isPauseDue(list.end - list.start)) yield;
    const postings = new PostingsReader(list, this.segments[segment]);
    while (postings.nextFrom(document << fieldBits) && postings.slot >> fieldBits === document) {
      if (hasField(phrase, postings.slot - (document << fieldBits))) return true;
    }
    return false;
  }

  private *holdersOf(phrase: Phrase): Task<BitSet> {
    const lists = this.findings.get(phrase)?.lists ?? [];
    const documents = new BitSet(this.documentCount);
    const lookUp = lookUpOf(phrase);
    let holders = 0;
    for (const [number, segment] of this.segments.entries()) {
      lists[number] ??= yield* lookUp(segment);
      holders += addHolders(phrase, lists[number], segment, this.bases[number], documents);
      if (isPauseDue(lists[number].end - lists[number].start)) yield;
    }
    this.findings.set(phrase, { lists, holders });
    return documents;
  }
}

/** Answers how many there are. */
function addHolders(phrase: Phrase, list: PostingList, segment: Segment, base: number, documents: BitSet): number {
  if (list.start === list.end) return 0;
  const { fieldBits } = segment;
  const slots = slotsOf(list, segment);
  let count = 0;
  let last = -1;
  for (let at = 0; at < slots.length; at++) {
    const document = slots[at] >> fieldBits;
    if (document === last || !hasField(phrase, slots[at] - (document << fieldBits))) continue;
    last = document;
    if (!segment.isAlive(document)) continue;
    documents.add(base + document);
    count++;
  }
  return count;
}
