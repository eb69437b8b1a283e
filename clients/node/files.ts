import type { CallOptions } from "./call.ts";
import { Cursor, type WalkOptions } from "./cursor.ts";
import type { IndexEntry } from "./generated/protocol.ts";
import { IndexStubs, KeyFileStubs, TextIndexStubs, VectorIndexStubs } from "./generated/stubs.ts";
import type { Route } from "./route.ts";
import type { Scope } from "./scope.ts";
import { resultAs, type Translation } from "./translation.ts";

/** A sorted set of strings, each with a permanent id and a set of record ids. */
export class KeyFile extends KeyFileStubs {
  constructor(
    route: Route,
    readonly file: string,
  ) {
    super(route);
  }

  /** This file inside a transaction, or as of a snapshot. */
  in(scope: Scope): KeyFile {
    return new KeyFile(this.routeOf(scope), this.file);
  }
}

/** A sorted set of (value, `lr`) pairs. */
export class Index<Value = number | bigint | string | Uint8Array> extends IndexStubs<Value> {
  constructor(
    route: Route,
    readonly file: string,
    translation: Translation | undefined,
  ) {
    super(route, translation);
  }

  /** This index inside a transaction, or as of a snapshot. */
  in(scope: Scope): Index<Value> {
    return new Index(this.routeOf(scope), this.file, this.translation);
  }

  /** Opens a cursor, which stands nowhere until it is moved. */
  openCursor(options?: CallOptions): Promise<Cursor<Value>> {
    const asCursor = resultAs((handle: number) => new Cursor(this.route, handle, this.translation));
    return this.route.send("cursor/open", { file: this.file }, options, asCursor);
  }

  /** Walks the pairs, from the value `from` on if given, through a cursor that closes with the loop. */
  async *entries({ from, ...options }: WalkOptions & { from?: Value } = {}): AsyncGenerator<IndexEntry<Value>, void> {
    const { signal, reverse } = options;
    const cursor = await this.openCursor({ signal });
    try {
      if (from !== undefined) await (reverse ? cursor.seekLe(from, { signal }) : cursor.seekGe(from, { signal }));
      for await (const { lrs, values } of cursor.pages(options)) {
        for (let position = 0; position < lrs.length; position++) {
          signal?.throwIfAborted();
          yield { lr: lrs[position], value: values[position] };
        }
      }
    } finally {
      await cursor.close();
    }
  }

  [Symbol.asyncIterator](): AsyncGenerator<IndexEntry<Value>, void> {
    return this.entries();
  }
}

/** The words of a JSON record file. `Value` is the type of that file's records. */
export class TextIndex<Value = unknown> extends TextIndexStubs<Value> {
  constructor(
    route: Route,
    readonly file: string,
    translation: Translation | undefined,
  ) {
    super(route, translation);
  }

  /** This index inside a transaction, or as of a snapshot. */
  in(scope: Scope): TextIndex<Value> {
    return new TextIndex(this.routeOf(scope), this.file, this.translation);
  }
}

/** The vectors of a JSON record file. `Value` is the type of that file's records. */
export class VectorIndex<Value = unknown> extends VectorIndexStubs<Value> {
  constructor(
    route: Route,
    readonly file: string,
    translation: Translation | undefined,
  ) {
    super(route, translation);
  }

  /** This index inside a transaction, or as of a snapshot. */
  in(scope: Scope): VectorIndex<Value> {
    return new VectorIndex(this.routeOf(scope), this.file, this.translation);
  }
}
