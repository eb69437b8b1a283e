import type { LongCallOptions } from "./call.ts";
import { misuse } from "./errors.ts";
import type { FileName, StoredField } from "./fields.ts";
import type {
  Definition,
  IndexDeclaration,
  MethodName,
  TextDeclaration,
  TextHit,
  VectorDeclaration,
  VectorHit,
} from "./generated/protocol.ts";
import type { TextIndexSearchOptions, VectorIndexSearchOptions } from "./generated/stubs.ts";
import type { Included, KeyOf, SimilarTo, Vector } from "./query-types.ts";
import { Records } from "./record-file.ts";
import type { Route } from "./route.ts";
import type { Scope } from "./scope.ts";
import type { Projected, Selection } from "./selection.ts";
import { recordTranslation } from "./translation.ts";

/** What `define` makes a file's indexes match. */
export interface Declaration<Value = unknown> extends LongCallOptions {
  /** The field, or fields, whose values name a record. It gets a unique index. */
  key?: KeyOf<Value>;
  /** Each is a field, or `field` or `fields` with the settings of `createIndex`. */
  indexes?: readonly (StoredField<Value> | DeclaredIndex<Value>)[];
  /** The index that `search` uses. */
  text?: DeclaredText<Value>;
  /** The index that `nearest` uses. */
  vector?: DeclaredVector<Value>;
  /** The fields whose substrings and lines are searched, by `grep` or in a `where`. Each gets a trigram index. */
  trigrams?: readonly StoredField<Value>[];
  /** Your number for the records' shape, 1 by default. It may only rise. */
  version?: number;
}

interface DeclaredIndex<Value> extends Omit<IndexDeclaration, "field" | "fields"> {
  field?: StoredField<Value>;
  fields?: readonly StoredField<Value>[];
}

interface DeclaredText<Value> extends Omit<TextDeclaration, "fields"> {
  fields: readonly StoredField<Value>[];
}

interface DeclaredVector<Value> extends Omit<VectorDeclaration, "field"> {
  field: StoredField<Value>;
}

interface SearchOptions<Value, Fields, Others, Selections>
  extends Omit<TextIndexSearchOptions<Value, Fields, Others, Selections>, "similar"> {
  /** Also finds the records nearest to this vector, and merges the two rankings. */
  similar?: Vector | SimilarTo;
}

/** A record file from `define` or `file`. Its field names are checked against `Value`, and it searches its own indexes. */
export class DefinedFile<Value = unknown> extends Records<Value, Value> {
  readonly file: FileName<Value>;
  /** The names of the indexes that the declaration asked for. */
  readonly indexes: readonly string[];
  /** The version before this `define`: `null` for a new file, and 0 for one that was never defined. */
  readonly previousVersion: number | null;
  /** The name that was declared for what made its vectors. */
  readonly model?: string;

  constructor(
    route: Route,
    private readonly definition: Definition,
  ) {
    super(route, recordTranslation("json", true));
    this.file = definition.file;
    this.indexes = definition.indexes;
    this.previousVersion = definition.previousVersion;
    this.model = definition.model;
  }

  /** This file inside a transaction, or as of a snapshot. */
  in(scope: Scope): DefinedFile<Value> {
    return new DefinedFile(this.routeOf(scope), this.definition);
  }

  /** The records that have the words, best first. The declaration must have `text`. */
  search<const Fields extends Selection<Value> = undefined, Others = unknown, const Selections = unknown>(
    query: string,
    options?: SearchOptions<Value, Fields, Others, Selections>,
  ): Promise<(TextHit<Projected<Value, Value, Fields>> & Included<Others, Selections>)[]> {
    return this.sendToIndex("text/search", options, () => {
      const file = this.indexName("text");
      return options?.similar ? { file, query, similar: this.withVectorIndex(options.similar) } : { file, query };
    });
  }

  /** The records with the nearest vectors, best first. The declaration must have `vector`. */
  nearest<const Fields extends Selection<Value> = undefined, Others = unknown, const Selections = unknown>(
    vector: Vector,
    options?: VectorIndexSearchOptions<Value, Fields, Others, Selections>,
  ): Promise<(VectorHit<Projected<Value, Value, Fields>> & Included<Others, Selections>)[]> {
    return this.sendToIndex("vector/search", options, () => ({ file: this.indexName("vector"), vector }));
  }

  private sendToIndex<Result>(method: MethodName, options: object | undefined, params: () => object): Promise<Result> {
    try {
      return this.sendSearch(method, params(), options);
    } catch (error) {
      return this.route.refuse(error);
    }
  }

  private indexName(kind: "text" | "vector"): string {
    const name = this.definition[`${kind}Index`];
    if (name === undefined) throw misuse(`The file "${this.file}" has no ${kind} index. Pass \`${kind}\` to define().`);
    return name;
  }

  private withVectorIndex(similar: Vector | SimilarTo): object {
    const isVector = typeof similar !== "object" || "length" in similar || "$float32" in similar;
    const named: SimilarTo = isVector ? { vector: similar } : similar;
    return { ...named, file: named.file ?? this.indexName("vector") };
  }
}
