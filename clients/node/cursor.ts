import { isDeepStrictEqual } from "node:util";
import type { Page, PageParams } from "../../protocol/pages.ts";
import type { CallOptions } from "./call.ts";
import { ignoreIfGone, misuse } from "./errors.ts";
import type { IndexColumns, IndexEntry, MethodName } from "./generated/protocol.ts";
import { CursorStubs } from "./generated/stubs.ts";
import { pagesOf, pageTranslation } from "./paging.ts";
import { type Route, SnapshotRoute } from "./route.ts";
import type { Scope } from "./scope.ts";
import type { Translation } from "./translation.ts";

export interface WalkOptions extends CallOptions {
  reverse?: boolean;
  /** How many pairs to fetch at a time. By default pages grow from 64 to 4,096. */
  pageSize?: number;
}

const PAGE_SIZES = { first: 64, largest: 4096 };
const PLACING_METHOD = /^cursor\/(first|last|seek|seekGe|seekLe|invalidate)$/;

/** A place in an index, which it keeps through every write. */
export class Cursor<Value> extends CursorStubs<Value> {
  constructor(
    route: Route,
    readonly cursor: number,
    translation: Translation | undefined,
    /** Shared with the copies that `in` makes. */
    private readonly state = { wasPlaced: false },
  ) {
    super(route, translation);
  }

  /** This cursor inside a transaction. */
  in(scope: Scope): Cursor<Value> {
    const route = this.routeOf(scope);
    if (route !== this.route && (route instanceof SnapshotRoute || this.route instanceof SnapshotRoute)) {
      throw misuse("A cursor cannot move into or out of a snapshot. Open another with index.in(scope).openCursor().");
    }
    return new Cursor(route, this.cursor, this.translation, this.state);
  }

  /** Pages from the current pair on. A cursor that was never placed starts at an end of the index. */
  async *pages({ reverse, pageSize, signal }: WalkOptions = {}): AsyncGenerator<IndexColumns<Value>, void> {
    const walk = { cursor: this.cursor, count: Number.MAX_SAFE_INTEGER, reverse };
    const translation = pageTranslation(this.translation);
    const fetchPage = async (place: PageParams): Promise<Page<IndexColumns<Value>>> => {
      if (!this.state.wasPlaced) await (reverse ? this.last({ signal }) : this.first({ signal }));
      return this.route.send("cursor/fetchColumns", { ...walk, ...place }, { signal }, translation);
    };
    for await (const page of pagesOf(fetchPage, pageSize, PAGE_SIZES)) if (page.lrs.length > 0) yield page;
  }

  /** As `pages`, a pair at a time. Leaving the loop early puts the cursor on the first pair that it did not give. */
  async *entries(options: WalkOptions = {}): AsyncGenerator<IndexEntry<Value>, void> {
    for await (const { lrs, values } of this.pages(options)) {
      let given = 0;
      try {
        while (given < lrs.length) {
          options.signal?.throwIfAborted();
          yield { lr: lrs[given], value: values[given++] };
        }
      } finally {
        if (given < lrs.length) {
          const target = { lr: lrs[given], value: values[given] };
          await this.returnTo(target, options.reverse ?? false).catch(ignoreIfGone);
        }
      }
    }
  }

  [Symbol.asyncIterator](): AsyncGenerator<IndexEntry<Value>, void> {
    return this.entries();
  }

  close(): Promise<void> {
    return this.route.closeHandle("cursor/close", { cursor: this.cursor });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  protected override send<Result>(method: MethodName, params: object, options?: CallOptions): Promise<Result> {
    this.state.wasPlaced ||= PLACING_METHOD.test(method);
    return super.send(method, params, options);
  }

  /** Goes back to the first unread pair of a page, or past it if that has been deleted. */
  private async returnTo(target: IndexEntry<Value>, reverse: boolean): Promise<void> {
    const reached = await this.seekGe(target.value, { lr: target.lr });
    if (reverse && !isDeepStrictEqual(reached, target)) await (reached.lr === 0 ? this.last() : this.prev());
  }
}
