import type { Params, Result } from "../../../protocol/methods.ts";
import type { Task } from "../../storage/task.ts";
import { boundIndexesOf } from "../bound-index/open.ts";
import { EVERYTHING, type Page } from "../pairs/ranges.ts";
import type { RecordFile } from "../record-file/record-file.ts";
import { RecordReader } from "../record-file/record-reader.ts";
import type { FileSet } from "../schema/file-version.ts";
import { Candidates } from "./candidates.ts";
import { conditionOf, partCount } from "./condition.ts";
import { isDistinct } from "./index-access.ts";
import { Order } from "./order.ts";
import { PageFinder } from "./page-finder.ts";
import { type Plan, Planner, sizeOfLists } from "./planner.ts";

export type Question = Pick<Params<"vfile/query">, "where" | "orderBy" | "after">;

/** One question to a record file. It gives the same answer whichever indexes exist. */
export class Query {
  private constructor(
    readonly reader: RecordReader,
    readonly order: Order,
    private readonly plan: Plan,
    readonly candidates: Candidates,
    private readonly finder: PageFinder,
  ) {}

  static *prepare(files: FileSet, records: RecordFile, question: Question, page: Page = EVERYTHING): Task<Query> {
    const condition = yield* conditionOf(question.where ?? {});
    const order = new Order(question.orderBy, page.reverse);
    if (partCount(condition) > 0) records.requireJson("where");
    if (order.items.length > 0) records.requireJson("orderBy");
    const reader = new RecordReader(records);
    const plan = yield* new Planner(boundIndexesOf(files, records), reader).plan(
      condition,
      order,
      page.offset + page.limit,
    );
    const candidates = new Candidates(reader, condition, plan.cover, order);
    const after = question.after && { rid: question.after.rid, key: order.keyOfParsed(question.after.record) };
    return new Query(reader, order, plan, candidates, new PageFinder(candidates, order, page, after));
  }

  explain(): Result<"vfile/explain"> {
    const { walk, cover } = this.plan;
    const accesses = walk ? (walk.access ? [walk.access] : []) : (cover?.accesses ?? []);
    const lists = walk ? [...walk.lists, walk.strays] : cover?.lists;
    return {
      indexes: [...new Set(accesses.map((access) => access.index.version.name))],
      scan: (walk ? walk.access : cover) ? "index" : "records",
      candidates: lists ? sizeOfLists(lists) : this.reader.tree.count,
      order: this.order.items.length === 0 ? "id" : walk ? "index" : "sort",
    };
  }

  *count(): Task<number> {
    const { cover } = this.plan;
    const { candidates } = this;
    if (!cover && candidates.areExact) return this.reader.tree.count;
    const only = cover?.accesses.length === 1 ? cover.accesses[0] : undefined;
    if (only && candidates.areExact && isDistinct(only)) return yield* only.pairs.count(only.selection);
    let count = 0;
    yield* candidates.forEachMatch(false, undefined, false, () => {
      count++;
      return undefined;
    });
    return count;
  }

  /** The ids of the page's records, in order. */
  ids(): Task<number[]> {
    return this.finder.find(this.plan);
  }
}
