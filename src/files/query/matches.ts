import type { OrderBy, Where } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { type RecordBlock, rowOf } from "../columns/record-block.ts";
import { EVERYTHING, type Page } from "../pairs/ranges.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { FileSet } from "../schema/file-version.ts";
import { Filter } from "./filter.ts";
import { type Keyed, Order } from "./order.ts";
import { Query } from "./query.ts";

/** The records of one file that meet a `where`. */
export class Matches {
  private constructor(
    private readonly reader: BlockReader,
    private readonly query: Query,
    private readonly test: Filter,
  ) {}

  static *of(files: FileSet, reader: BlockReader, where: Where = {}): Task<Matches> {
    return new Matches(reader, yield* Query.prepare(files, reader.file, { where }), yield* Filter.ofWhere(where));
  }

  get atMost(): number {
    return this.query.explain().candidates;
  }

  get isExact(): boolean {
    return this.query.candidates.areExact;
  }

  ids(): Task<number[]> {
    return this.query.ids();
  }

  count(): Task<number> {
    return this.query.count();
  }

  *filter(ids: readonly number[]): Task<number[]> {
    const kept: number[] = [];
    for (const rid of ids)
      if (this.test.test(this.query.reader.read(rid)) ?? (yield* this.test.finish())) kept.push(rid);
    return kept;
  }

  *forEachBlock(visit: (block: RecordBlock, rows: readonly number[]) => Task<void>): Task<void> {
    for (const rid of yield* this.ids()) {
      const block = this.reader.get(rid);
      yield* visit(block, [rowOf(block, rid)]);
    }
  }
}

export function* sortIds(
  reader: BlockReader,
  ids: readonly number[],
  orderBy: OrderBy,
  page: Page = EVERYTHING,
): Task<number[]> {
  const order = new Order(orderBy, page.reverse);
  const keyed: Keyed[] = [];
  for (const rid of ids) keyed.push({ rid, key: order.keyOfParsed(yield* reader.record(rid)) });
  return keyed
    .sort(order.compare)
    .slice(page.offset, page.offset + page.limit)
    .map(({ rid }) => rid);
}
