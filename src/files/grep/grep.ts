import { invalidParameter } from "../../../protocol/errors.ts";
import { DEFAULT_PAGE_LIMIT } from "../../../protocol/limits.ts";
import type { Params } from "../../../protocol/methods.ts";
import type { Task } from "../../storage/task.ts";
import { queriedIndexesOf } from "../indexes/queried.ts";
import { LinePattern, type MatchedLine, PASSAGE_LENGTH } from "../patterns/line-pattern.ts";
import { Field } from "../query/field.ts";
import { Matches } from "../query/matches.ts";
import type { Order, SortKey } from "../query/order.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { FileSet } from "../schema/file-version.ts";
import { TrigramIndex } from "../trigram/trigram-index.ts";
import { TrigramSearch } from "../trigram/trigram-search.ts";
import { wantedFor } from "../trigram/wanted.ts";
import { isPauseDue } from "../work/pacing.ts";
import type { ResultBudget } from "../work/result-budget.ts";
import { Context } from "./context.ts";
import { type RecordPassage, RecordText } from "./record-text.ts";
import { type ShownLine, shown } from "./shown-line.ts";

/** The ids come a page at a time. An order that no index gives costs a scan for each, so the pages grow fast. */
const FIRST_PAGE_IDS = 1024;
const LARGEST_PAGE_IDS = 256 * 1024;
const PAGE_GROWTH = 16;
/** What a passage counts for beside its text, so that a batch of short ones has a bound too. */
const PASSAGE_OVERHEAD = 100;
const LINE_COST = 20;

export interface GrepLine extends ShownLine {
  rid: number;
  line: number;
  above?: string[];
  below?: string[];
}

/** Is given the lines in order, a page or less at a time, so that a long answer never lies on the heap. */
export interface LineSink {
  take(lines: GrepLine[]): Task<void>;
}

/** One call of `vfile/grep`. It goes through the records in order, and stops when the page is full. */
export class Grep {
  /** Those that the sink has yet to be given. */
  private found: GrepLine[] = [];
  lineCount = 0;
  private readonly pattern: LinePattern;
  private readonly context: Context;
  private readonly field: Field;
  private readonly limit: number;
  private readonly perRecord: number;
  /** Undefined if there is no index, or the pattern has no trigram. */
  private indexed: TrigramSearch | undefined = undefined;
  /** Passages that have been read, and not yet matched. */
  private batch: RecordPassage[] = [];
  private batchLength = 0;

  constructor(
    private readonly params: Params<"vfile/grep">,
    private readonly reader: BlockReader,
    private readonly order: Order,
    budget: ResultBudget,
    private readonly sink: LineSink,
  ) {
    const { regex, ignoreCase, wholeWord } = params;
    this.pattern = LinePattern.of(params.pattern, { regex, ignoreCase, wholeWord, needsRanges: true }, "pattern");
    this.context = new Context(budget);
    this.field = new Field(params.field);
    this.limit = params.limit ?? DEFAULT_PAGE_LIMIT;
    this.perRecord = params.perRecord ?? Number.POSITIVE_INFINITY;
  }

  *run(files: FileSet): Task<void> {
    const { reader, order } = this;
    const matches = yield* this.candidates(files);
    let after = yield* this.startKey();
    for (let limit = FIRST_PAGE_IDS; !this.isFull; limit = Math.min(PAGE_GROWTH * limit, LARGEST_PAGE_IDS)) {
      const ids = yield* matches.page({ order, after }, { offset: 0, limit, reverse: false });
      for (let at = 0; at < ids.length && !this.isFull; at++) yield* this.search(ids[at]);
      if (ids.length < limit) break;
      const last = reader.get(ids[limit - 1]);
      [after] = yield* order.keysOf(last, [last.rowOf(ids[limit - 1])]);
    }
    yield* this.matchBatch();
    yield* this.handOver();
  }

  private get isFull(): boolean {
    return this.lineCount >= this.limit || this.perRecord === 0;
  }

  private *candidates(files: FileSet): Task<Matches> {
    const { reader, params } = this;
    const index = queriedIndexesOf(files, reader.file)
      .filter((each) => each instanceof TrigramIndex)
      .find(({ fields }) => fields[0] === params.field);
    const wanted = index && wantedFor(this.pattern.needs);
    this.indexed = wanted && (yield* TrigramSearch.of(index.version, wanted));
    return yield* Matches.of(files, reader, params.where, { among: this.indexed?.ids });
  }

  /** Just before the record that the last page ended in, since that may have more lines. */
  private *startKey(): Task<SortKey | undefined> {
    const { after } = this.params;
    if (!after) return undefined;
    if (after.record === undefined && !this.order.isById)
      throw invalidParameter("after.record", "is missing. With orderBy, pass the whole last item");
    return yield* this.order.keyOfEntry({ rid: after.rid + (this.order.idsDescend ? 1 : -1), record: after.record });
  }

  private *search(rid: number): Task<void> {
    const record = new RecordText(rid, this.reader.get(rid), this.field);
    for (const passage of yield* record.passages(this.indexed)) {
      this.batch.push(passage);
      this.batchLength += PASSAGE_OVERHEAD + passage.text.length;
      if (this.batchLength >= PASSAGE_LENGTH) yield* this.matchBatch();
      if (this.isFull || record.matchCount >= this.perRecord) break;
    }
    if (isPauseDue(LINE_COST)) yield;
  }

  private *matchBatch(): Task<void> {
    const { batch, perRecord } = this;
    const { after } = this.params;
    this.batch = [];
    this.batchLength = 0;
    // The lines that an earlier page had take no room on this one.
    const room = batch.some(({ rid }) => rid === after?.rid) ? Number.POSITIVE_INFINITY : this.limit - this.lineCount;
    const matched = yield* this.pattern.linesIn(batch, Math.min(room, perRecord));
    for (const [at, passage] of batch.entries()) {
      const { rid, record, cursor, start } = passage;
      for (const match of matched[at]) {
        if (this.isFull || record.matchCount++ >= perRecord) break;
        const line = cursor.moveTo(start + match.start);
        if (rid !== after?.rid || line > after.line) yield* this.add(passage, line, match);
        if (isPauseDue(LINE_COST)) yield;
      }
    }
  }

  private *add(passage: RecordPassage, line: number, match: MatchedLine): Task<void> {
    const { text, ranges, column } = shown(match);
    const item: GrepLine = { rid: passage.rid, line, text, ranges, column, above: undefined, below: undefined };
    if (this.found.length === DEFAULT_PAGE_LIMIT) yield* this.handOver();
    this.found.push(item);
    this.lineCount++;
    const { context } = this.params;
    if (context === undefined) return;
    item.above = (yield* this.context.linesAround(passage, "above", context)).reverse();
    item.below = yield* this.context.linesAround(passage, "below", context);
  }

  private handOver(): Task<void> {
    const lines = this.found;
    this.found = [];
    return this.sink.take(lines);
  }
}
