import type { Page, PageParams } from "../../protocol/pages.ts";
import { Collector } from "./collector.ts";
import type { Group, MethodName, RecordEntry } from "./generated/protocol.ts";
import { type RecordFileGroupOptions, type RecordFileQueryOptions, RecordFileStubs } from "./generated/stubs.ts";
import { type EntriesOptions, pagesOf, pageTranslation, placeOf } from "./paging.ts";
import type { GroupingOf, GroupOf, Included, TotalsOf } from "./query-types.ts";
import type { Route } from "./route.ts";
import type { Scope } from "./scope.ts";
import type { Projected, Selected, Selection } from "./selection.ts";
import type { Translation } from "./translation.ts";

/** An order that no index gives costs a scan for each page, so pages grow far. */
const PAGE_SIZES = { first: 256, largest: 16_384 };

/** What all record files have. Field names are checked against `Shape`. */
export abstract class Records<Value, Shape> extends RecordFileStubs<Value, Shape> {
  /** As `query`, but a loop over all the results, which fetches a page at a time. */
  entries<const Fields extends Selection<Shape> = undefined, Others = unknown, const Selections = unknown>(
    options: EntriesOptions<Fields, Shape, Others, Selections> = {},
  ): AsyncGenerator<RecordEntry<Projected<Value, Shape, Fields>> & Included<Others, Selections>, void> {
    return this.allEntries(options as EntriesOptions);
  }

  [Symbol.asyncIterator](): AsyncGenerator<RecordEntry<Value>, void> {
    return this.allEntries({});
  }

  /** As `group`, but a loop over all the groups. They come in one answer, so the counts are of one commit. */
  async *groups<
    const By extends GroupingOf<Shape> = undefined,
    const Totals extends TotalsOf<Shape> = Record<never, never>,
  >(by?: By, options?: RecordFileGroupOptions<Shape, Totals>): AsyncGenerator<GroupOf<Shape, By, Totals>, void> {
    yield* await this.group(by, { limit: Number.POSITIVE_INFINITY, ...options });
  }

  protected override sendSearch<Result>(method: MethodName, params: object, options?: LineOptions): Promise<Result> {
    if (options?.after?.record === undefined) return super.sendSearch(method, params, options);
    const after = { ...placeOf(options.after, options.orderBy), line: options.after.line };
    return super.sendSearch(method, params, { ...options, after } as LineOptions);
  }

  protected override send<Result>(method: MethodName, params: object, options?: PageOptions): Promise<Result> {
    const trimmed = options?.after ? { ...options, after: placeOf(options.after, options.orderBy) } : options;
    const packed = method === "vfile/query" && this.mayPack(options) && this.translation?.packed;
    const translation = packed || this.translation;
    const ofAnswer = options?.pageLimit ? pageTranslation(translation) : translation;
    return this.route.send(packed ? "vfile/queryPacked" : method, params, trimmed, ofAnswer);
  }

  private async *allEntries<Entry>({ pageSize, ...query }: EntriesOptions): AsyncGenerator<Entry, void> {
    const fetchPage = (place: PageParams): Promise<Page<Entry[]>> =>
      this.send("vfile/query", { file: this.file }, { ...query, ...place });
    for await (const entries of pagesOf(fetchPage, pageSize, PAGE_SIZES)) {
      for (const entry of entries) {
        query.signal?.throwIfAborted();
        yield entry;
      }
    }
  }

  /** A batch's `expect` compares the result as it is on the wire. */
  private mayPack(options?: EntriesOptions): boolean {
    return options?.include === undefined && !Collector.active && this.route.gate.connection.hasAllMethods;
  }
}

type PageOptions = EntriesOptions & { pageLimit?: number };

/** Of `grep`, whose pages start behind a line. */
type LineOptions = EntriesOptions & { after?: { line: number } };

type Selecting<Fields> = Fields extends undefined ? unknown : { select: unknown };

/** Options that only might have a `select`, such as those typed from `Params`, leave the record's type whole. */
type WholeUnlessNamed<Value, Fields> = unknown extends Fields ? unknown : string[] extends Fields ? Value : unknown;

type CountingOptions = Omit<RecordFileGroupOptions<unknown, never>, "totals"> & { totals?: undefined };

/** Records by id. */
export class RecordFile<Value = unknown> extends Records<Value, unknown> {
  constructor(
    route: Route,
    readonly file: string,
    translation: Translation | undefined,
  ) {
    super(route, translation);
  }

  /** This file inside a transaction, or as of a snapshot. */
  in(scope: Scope): RecordFile<Value> {
    return new RecordFile(this.routeOf(scope), this.file, this.translation);
  }

  /** A page of the records that meet `where`, with only the fields that `select` names. */
  override query<const Fields extends Selection = undefined, Others = unknown, const Selections = unknown>(
    options?: RecordFileQueryOptions<unknown, Fields, Others, Selections> & Selecting<Fields>,
  ): Promise<(RecordEntry<Selected<Value, Fields>> & Included<Others, Selections>)[]>;
  /** A page of the records that meet `where`. Without `where` and `orderBy` it pages through a file of any encoding. */
  override query<const Fields extends Selection = undefined, Others = unknown, const Selections = unknown>(
    options?: RecordFileQueryOptions<unknown, Fields, Others, Selections>,
  ): Promise<(RecordEntry<Selected<Value, Fields> & WholeUnlessNamed<Value, Fields>> & Included<Others, Selections>)[]>;
  override query(options?: EntriesOptions): Promise<unknown> {
    return super.query(options);
  }

  /** Counts of the records that meet `where`, for each string, number or boolean in the field `by`. */
  override group(by: string, options?: CountingOptions): Promise<Group[]>;
  /** Counts and totals of the records that meet `where`, for each value or combination of values in `by`. */
  override group<
    const By extends GroupingOf<unknown> = undefined,
    const Totals extends TotalsOf<unknown> = Record<never, never>,
  >(by?: By, options?: RecordFileGroupOptions<unknown, Totals>): Promise<GroupOf<unknown, By, Totals>[]>;
  override group(by?: GroupingOf<unknown>, options?: object): Promise<unknown> {
    return super.group(by, options);
  }

  /** As `group`, but a loop over all the groups. They come in one answer, so the counts are of one commit. */
  override groups(by: string, options?: CountingOptions): AsyncGenerator<Group, void>;
  override groups<
    const By extends GroupingOf<unknown> = undefined,
    const Totals extends TotalsOf<unknown> = Record<never, never>,
  >(by?: By, options?: RecordFileGroupOptions<unknown, Totals>): AsyncGenerator<GroupOf<unknown, By, Totals>, void>;
  override groups(by?: GroupingOf<unknown>, options?: object): AsyncGenerator<unknown, void> {
    return super.groups(by, options);
  }
}
