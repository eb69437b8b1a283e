// Generated from protocol/ by `npm run generate`. Do not edit.

import type { CallOptions, LongCallOptions } from "../call.ts";
import { Caller } from "../caller.ts";
import type { Field, StoredField } from "../fields.ts";
import type {
  AdditionsOf,
  ChangesOf,
  FilterOf,
  GroupingOf,
  GroupOf,
  Included,
  IncludesOf,
  KeyOf,
  OrderOf,
  SimilarTo,
  TotalsOf,
  Vector,
  Written,
} from "../query-types.ts";
import type { Grepped, Projected, Selection } from "../selection.ts";
import type {
  Compaction,
  CursorPosition,
  FileKind,
  FileShape,
  FoundValue,
  GrepLine,
  GrepPlace,
  IndexColumns,
  IndexEntry,
  IndexInfo,
  KeyEntry,
  KeyFileInfo,
  KeyHit,
  ListedFile,
  Match,
  QueryPlan,
  RecordEntry,
  RecordFileInfo,
  RecordHit,
  Reindexing,
  Replaced,
  StoreStats,
  TextHit,
  TextInfo,
  ValueHit,
  VectorHit,
  VectorInfo,
  Verification,
} from "./protocol.ts";

export abstract class KeyFileStubs extends Caller {
  abstract readonly file: string;

  /** Makes the file usable on this connection. Attaching twice is harmless. */
  attach(options?: CallOptions): Promise<KeyFileInfo> {
    return this.send("key/attach", { file: this.file }, options);
  }

  /** The file's settings and key count. */
  info(options?: CallOptions): Promise<KeyFileInfo> {
    return this.send("key/info", { file: this.file }, options);
  }

  /** Ends this connection's use of the file. */
  detach(options?: CallOptions): Promise<null> {
    return this.send("key/detach", { file: this.file }, options);
  }

  /** Whether the key is there. */
  exist(key: string, options?: CallOptions): Promise<boolean> {
    return this.send("key/exist", { file: this.file, key }, options);
  }

  /** The first key at or after `key`, or `""`. */
  find(key: string, options?: CallOptions): Promise<string> {
    return this.send("key/find", { file: this.file, key }, options);
  }

  /** The lowest key, or `""`. */
  first(options?: CallOptions): Promise<string> {
    return this.send("key/first", { file: this.file }, options);
  }

  /** The highest key, or `""`. */
  last(options?: CallOptions): Promise<string> {
    return this.send("key/last", { file: this.file }, options);
  }

  /** The nearest key after `key`, which need not exist, or `""`. */
  next(key: string, options?: CallOptions): Promise<string> {
    return this.send("key/next", { file: this.file, key }, options);
  }

  /** The nearest key before `key`, which need not exist, or `""`. */
  prev(key: string, options?: CallOptions): Promise<string> {
    return this.send("key/prev", { file: this.file, key }, options);
  }

  /** Adds a non-empty key under a new id. `false` if it is there already. */
  insert(key: string, options?: CallOptions): Promise<boolean> {
    return this.send("key/insert", { file: this.file, key }, options);
  }

  /** Removes a key and its record ids. `false` if it is missing, or if `ifEmpty` is set and it has record ids. */
  delete(
    key: string,
    options?: CallOptions & {
      ifEmpty?: boolean;
    },
  ): Promise<boolean> {
    return this.send("key/delete", { file: this.file, key }, options);
  }

  /** Renames a key, keeping its id and record ids. `false` if `oldKey` is missing or `newKey` exists. */
  change(oldKey: string, newKey: string, options?: CallOptions): Promise<boolean> {
    return this.send("key/change", { file: this.file, oldKey, newKey }, options);
  }

  /** The key's id, or `-1`. */
  getKeyId(key: string, options?: CallOptions): Promise<number> {
    return this.send("key/getKeyId", { file: this.file, key }, options);
  }

  /** The key with this id, or `""`. */
  getKey(keyId: number, options?: CallOptions): Promise<string> {
    return this.send("key/getKey", { file: this.file, keyId }, options);
  }

  /** How many record ids the key holds; `0` if it is missing. */
  getRecIdCount(key: string, options?: CallOptions): Promise<number> {
    return this.send("key/getRecIdCount", { file: this.file, key }, options);
  }

  /** Adds a record id to a key. `false` if the key is missing, or if it holds any id in a `"one"` file. */
  includeRecId(key: string, rid: number, options?: CallOptions): Promise<boolean> {
    return this.send("key/includeRecId", { file: this.file, key, rid }, options);
  }

  /** Takes a record id from a key. `true` whenever the key exists. */
  removeRecId(key: string, rid: number, options?: CallOptions): Promise<boolean> {
    return this.send("key/removeRecId", { file: this.file, key, rid }, options);
  }

  /** The key's n-th record id, counted from 1, or `-1`. A `"one"` file ignores `n`. */
  getRecId(key: string, n?: number, options?: CallOptions): Promise<number> {
    return this.send("key/getRecId", { file: this.file, key, n }, options);
  }

  /** The key's record ids, ascending; all of them unless `limit` is given. */
  getRecIds(
    key: string,
    options?: CallOptions & {
      /** How many results to skip. */
      offset?: number;
      limit?: number;
    },
  ): Promise<number[]> {
    return this.send("key/getRecIds", { file: this.file, key }, options);
  }

  /** Adds `[key, rid]` pairs, inserting missing keys. Answers how many ids were added. */
  includeMany(entries: readonly (readonly [string, number])[], options?: CallOptions): Promise<number> {
    return this.send("key/includeMany", { file: this.file, entries }, options);
  }

  /** A page of the keys that meet `match`, in order. */
  scan(
    options?: CallOptions & {
      match?: Match<string>;
      /** How many results to skip. */
      offset?: number;
      /** How many results at most. */
      limit?: number;
      /** Go from the last result to the first. */
      reverse?: boolean;
    },
  ): Promise<KeyEntry[]> {
    return this.send("key/scan", { file: this.file }, options);
  }

  /** How many keys meet `match`. */
  count(
    options?: CallOptions & {
      match?: Match<string>;
    },
  ): Promise<number> {
    return this.send("key/count", { file: this.file }, options);
  }

  /** How many keys sort before `key`. */
  rank(key: string, options?: CallOptions): Promise<number> {
    return this.send("key/rank", { file: this.file, key }, options);
  }

  /** The keys that have the query's characters in order, best first. */
  fuzzy(
    query: string,
    options?: CallOptions & {
      /** How many results at most. */
      limit?: number;
      /** Also finds a part of four or more letters with one letter wrong, missing, extra or swapped. Such hits come last. */
      typos?: boolean;
    },
  ): Promise<KeyHit[]> {
    return this.sendSearch("key/fuzzy", { file: this.file, query }, options);
  }
}

export type RecordFileReplaceWhereOptions<Shape, Merges> = CallOptions & {
  /** The field, or fields, that pair a record with a replaced one. The default is the key of `vfile/define`. */
  key?: KeyOf<Shape>;
  /** Keep the stored top-level members that a record lacks. */
  merge?: Merges;
};

export type RecordFilePutOptions<Shape, Merges> = CallOptions & {
  /** The field, or fields, to match by. The default is the key of `vfile/define`. */
  key?: KeyOf<Shape>;
  /** Keep the stored top-level members that a record lacks. */
  merge?: Merges;
  /** Skip a record whose key is stored, and answer the stored id. */
  ifAbsent?: boolean;
};

export type RecordFileUpdateWhereOptions<Shape> = CallOptions & {
  /** Maps dotted paths to new values. */
  set?: ChangesOf<Shape>;
  /** Dotted paths to remove. */
  unset?: readonly StoredField<Shape>[];
  /** Maps dotted paths to amounts. A missing field is 0. */
  add?: AdditionsOf<Shape>;
};

export type RecordFileQueryOptions<Shape, Fields, Others, Selections> = CallOptions & {
  /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
  where?: FilterOf<Shape>;
  /** A field, an item, or a list of them. The last tie-break is the id. */
  orderBy?: OrderOf<Shape>;
  /** Answer only these fields of each record, nested as they are stored. */
  select?: Fields;
  /** An entry of an earlier page. This page starts behind it. */
  after?: RecordEntry;
  /** How many results to skip. */
  offset?: number;
  /** How many results at most. */
  limit?: number;
  /** Go from the last result to the first. */
  reverse?: boolean;
  /** At most `limit` results with the same value of `field`. Records that lack the field are not limited. */
  per?: { field: Field<Shape>; limit: number };
  /** Adds related records to each entry, under these names. */
  include?: IncludesOf<Shape, Others, Selections>;
};

export type RecordFileCountOptions<Shape> = CallOptions & {
  /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
  where?: FilterOf<Shape>;
};

export type RecordFileGroupOptions<Shape, Totals> = CallOptions & {
  /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
  where?: FilterOf<Shape>;
  /** How many results to skip. */
  offset?: number;
  /** How many results at most. */
  limit?: number;
  /** Go from the last result to the first. */
  reverse?: boolean;
  /** What to work out for each group: one of `sum`, `avg`, `min`, `max` and `distinct`. */
  totals?: Totals;
  /** `value`, `count` or a total's name. Values break ties. */
  orderBy?: "value" | "count" | (keyof Totals & string);
};

export type RecordFileExplainOptions<Shape, Fields, Others, Selections> = CallOptions & {
  /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
  where?: FilterOf<Shape>;
  /** A field, an item, or a list of them. The last tie-break is the id. */
  orderBy?: OrderOf<Shape>;
  /** Answer only these fields of each record, nested as they are stored. */
  select?: Fields;
  /** An entry of an earlier page. This page starts behind it. */
  after?: RecordEntry;
  /** How many results to skip. */
  offset?: number;
  /** How many results at most. */
  limit?: number;
  /** Go from the last result to the first. */
  reverse?: boolean;
  /** At most `limit` results with the same value of `field`. Records that lack the field are not limited. */
  per?: { field: Field<Shape>; limit: number };
  /** Adds related records to each entry, under these names. */
  include?: IncludesOf<Shape, Others, Selections>;
};

export type RecordFileFuzzyOptions<Shape, Fields, Others, Selections> = CallOptions & {
  /** How many results at most. */
  limit?: number;
  /** Also finds a part of four or more letters with one letter wrong, missing, extra or swapped. Such hits come last. */
  typos?: boolean;
  /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
  where?: FilterOf<Shape>;
  /** Answer only these fields of each record, nested as they are stored. */
  select?: Fields;
  /** Adds related records to each entry, under these names. */
  include?: IncludesOf<Shape, Others, Selections>;
  /** How many results to skip. */
  offset?: number;
  /** At most `limit` results with the same value of `field`. Records that lack the field are not limited. */
  per?: { field: Field<Shape>; limit: number };
  /** A hit that meets `where` scores `by` times as well. `by` is above 0, and several multiply. */
  boost?: readonly { where: FilterOf<Shape>; by: number }[];
};

export type RecordFileGrepOptions<Shape, Fields, Others, Selections> = CallOptions & {
  /** The pattern is a regular expression. By default it is plain text. */
  regex?: boolean;
  /** Upper and lower case match each other. */
  ignoreCase?: boolean;
  /** No letter, digit or underscore stands on either side of the match. */
  wholeWord?: boolean;
  /** Adds up to so many lines `above` and `below` each line. */
  context?: number;
  /** How many lines of one record at most. */
  perRecord?: number;
  /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
  where?: FilterOf<Shape>;
  /** A field, an item, or a list of them. The last tie-break is the id. */
  orderBy?: OrderOf<Shape>;
  /** Answer only these fields of each record, nested as they are stored. */
  select?: Fields;
  /** Adds related records to each entry, under these names. */
  include?: IncludesOf<Shape, Others, Selections>;
  /** How many results at most. */
  limit?: number;
  /** The last item of the page before. This page starts behind it. */
  after?: GrepPlace<unknown>;
};

export abstract class RecordFileStubs<Value, Shape = unknown> extends Caller {
  abstract readonly file: string;

  /** Makes the file usable on this connection. Attaching twice is harmless. */
  attach(options?: CallOptions): Promise<RecordFileInfo> {
    return this.send("vfile/attach", { file: this.file }, options);
  }

  /** The file's encoding, sector size and record count. */
  info(options?: CallOptions): Promise<RecordFileInfo> {
    return this.send("vfile/info", { file: this.file }, options);
  }

  /** Ends this connection's use of the file. */
  detach(options?: CallOptions): Promise<null> {
    return this.send("vfile/detach", { file: this.file }, options);
  }

  /** Whether the id is in use. */
  exist(rid: number, options?: CallOptions): Promise<boolean> {
    return this.send("vfile/exist", { file: this.file, rid }, options);
  }

  /** The record's length in bytes, or `-1`. A JSON record is measured as compact UTF-8 text. */
  getBufSize(rid: number, options?: CallOptions): Promise<number> {
    return this.send("vfile/getBufSize", { file: this.file, rid }, options);
  }

  /** The record, or `null`. */
  fetch(rid: number, options?: CallOptions): Promise<Value | null> {
    return this.send("vfile/fetch", { file: this.file, rid }, options);
  }

  /** Stores a new record. `false` if the id is in use. */
  insert(rid: number, record: Value, options?: CallOptions): Promise<boolean> {
    return this.send("vfile/insert", { file: this.file, rid, record }, options);
  }

  /** Replaces a record with one of any size. `false` if the id is not in use. */
  restore(rid: number, record: Value, options?: CallOptions): Promise<boolean> {
    return this.send("vfile/restore", { file: this.file, rid, record }, options);
  }

  /** Removes the record with this id. `false` if the id is not in use. */
  delete(rid: number, options?: CallOptions): Promise<boolean> {
    return this.send("vfile/delete", { file: this.file, rid }, options);
  }

  /** Removes the record that `get` gives for this key. `false` if there is none. */
  deleteByKey(
    key: number | string | boolean | readonly (number | string | boolean)[],
    options?: CallOptions,
  ): Promise<boolean> {
    return this.send("vfile/delete", { file: this.file, key }, options);
  }

  /** Stores records under new ids, above every id the file ever used, and answers those ids. */
  append(records: readonly Value[], options?: CallOptions): Promise<number[]> {
    return this.send("vfile/append", { file: this.file, records }, options);
  }

  /** The records, with `null` for each missing one. */
  fetchMany(rids: readonly number[], options?: CallOptions): Promise<(Value | null)[]> {
    return this.send("vfile/fetchMany", { file: this.file, rids }, options);
  }

  /** Removes the records that meet `where`, which must not be empty, and answers how many. */
  deleteWhere(where: FilterOf<Shape>, options?: CallOptions): Promise<number> {
    return this.send("vfile/deleteWhere", { file: this.file, where }, options);
  }

  /** Puts `records` in place of those that meet `where`, which must not be empty. It writes only what differs, and a record that stays keeps its id. */
  replaceWhere<Merges extends boolean = false>(
    where: FilterOf<Shape>,
    records: readonly Written<Value, Merges>[],
    options?: RecordFileReplaceWhereOptions<Shape, Merges>,
  ): Promise<Replaced> {
    return this.send("vfile/replaceWhere", { file: this.file, where, records }, options);
  }

  /** Replaces the record that has each record's key, keeping its id, or else appends it. Answers the ids. */
  put<Merges extends boolean = false>(
    records: readonly Written<Value, Merges>[],
    options?: RecordFilePutOptions<Shape, Merges>,
  ): Promise<number[]> {
    return this.send("vfile/put", { file: this.file, records }, options);
  }

  /** The record with this value of the key that `vfile/define` declared, or `null`. */
  get(
    key: number | string | boolean | readonly (number | string | boolean)[],
    options?: CallOptions,
  ): Promise<Value | null> {
    return this.send("vfile/get", { file: this.file, key }, options);
  }

  /** Changes fields of the records that meet `where`, which must not be empty, and answers how many met it. */
  updateWhere(where: FilterOf<Shape>, options?: RecordFileUpdateWhereOptions<Shape>): Promise<number> {
    return this.send("vfile/updateWhere", { file: this.file, where }, options);
  }

  /** Removes every record, and answers how many. The indexes stay, and ids are not used again. */
  clear(options?: CallOptions): Promise<number> {
    return this.send("vfile/clear", { file: this.file }, options);
  }

  /** A page of the records that meet `where`. Without `where` and `orderBy` it pages through a file of any encoding. */
  query<const Fields extends Selection<Shape> = undefined, Others = unknown, const Selections = unknown>(
    options?: RecordFileQueryOptions<Shape, Fields, Others, Selections>,
  ): Promise<(RecordEntry<Projected<Value, Shape, Fields>> & Included<Others, Selections>)[]> {
    return this.send("vfile/query", { file: this.file }, options);
  }

  /** How many records meet `where`. */
  count(options?: RecordFileCountOptions<Shape>): Promise<number> {
    return this.send("vfile/count", { file: this.file }, options);
  }

  /** Counts and totals of the records that meet `where`, for each string, number or boolean in `by`. */
  group<const By extends GroupingOf<Shape> = undefined, const Totals extends TotalsOf<Shape> = Record<never, never>>(
    by?: By,
    options?: RecordFileGroupOptions<Shape, Totals>,
  ): Promise<GroupOf<Shape, By, Totals>[]> {
    return this.send("vfile/group", { file: this.file, by }, options);
  }

  /** How `vfile/query` would find its answer. */
  explain<const Fields extends Selection<Shape> = undefined, Others = unknown, const Selections = unknown>(
    options?: RecordFileExplainOptions<Shape, Fields, Others, Selections>,
  ): Promise<QueryPlan> {
    return this.send("vfile/explain", { file: this.file }, options);
  }

  /** The records whose `field` has the query's characters in order, best first. A bound index makes it fast. */
  fuzzy<const Fields extends Selection<Shape> = undefined, Others = unknown, const Selections = unknown>(
    field: Field<Shape>,
    query: string,
    options?: RecordFileFuzzyOptions<Shape, Fields, Others, Selections>,
  ): Promise<(RecordHit<Projected<Value, Shape, Fields>> & Included<Others, Selections>)[]> {
    return this.sendSearch("vfile/fuzzy", { file: this.file, field, query }, options);
  }

  /** The lines of a field that match a pattern, by record and then by line. Without `select`, a record has every member but that field. */
  grep<
    const Searched extends Field<Shape> = Field<Shape>,
    const Fields extends Selection<Shape> = undefined,
    Others = unknown,
    const Selections = unknown,
  >(
    field: Searched,
    pattern: string,
    options?: RecordFileGrepOptions<Shape, Fields, Others, Selections>,
  ): Promise<(GrepLine<Grepped<Value, Shape, Searched, Fields>> & Included<Others, Selections>)[]> {
    return this.sendSearch("vfile/grep", { file: this.file, field, pattern }, options);
  }
}

export abstract class IndexStubs<Value> extends Caller {
  abstract readonly file: string;

  /** The index's settings and its number of pairs. */
  info(options?: CallOptions): Promise<IndexInfo> {
    return this.send("index/info", { file: this.file }, options);
  }

  /** Adds a pair. `false` if it was there. */
  insert(lr: number, value: Value, options?: CallOptions): Promise<boolean> {
    return this.send("index/insert", { file: this.file, lr, value }, options);
  }

  /** Adds `[lr, value]` pairs, and answers how many were new. */
  insertMany(entries: readonly (readonly [number, Value])[], options?: CallOptions): Promise<number> {
    return this.send("index/insertMany", { file: this.file, entries }, options);
  }

  /** Removes a pair, or with `lr` 0 every pair with that value. Answers how many. */
  delete(lr: number, value: Value, options?: CallOptions): Promise<number> {
    return this.send("index/delete", { file: this.file, lr, value }, options);
  }

  /** The tree's height, at least 1. */
  levels(options?: CallOptions): Promise<number> {
    return this.send("index/levels", { file: this.file }, options);
  }

  /** The lowest value paired with `lr`. This scans the index. */
  findLr(lr: number, options?: CallOptions): Promise<FoundValue<Value>> {
    return this.send("index/findLr", { file: this.file, lr }, options);
  }

  /** The `lr` of each pair whose value meets `cond`, in index order. `EX` takes all, and needs no value. */
  getValues(
    cond: "EX" | "EQ" | "NE" | "LT" | "LE" | "GT" | "GE",
    value?: Value,
    options?: CallOptions,
  ): Promise<number[]> {
    return this.send("index/getValues", { file: this.file, cond, value }, options);
  }

  /** The `lr` of each pair between two bounds. Empty unless `lowCond` is `GE` or `GT`, and `highCond` is `LE` or `LT`. */
  getRange(
    low: Value,
    lowCond: "EX" | "EQ" | "NE" | "LT" | "LE" | "GT" | "GE",
    high: Value,
    highCond: "EX" | "EQ" | "NE" | "LT" | "LE" | "GT" | "GE",
    options?: CallOptions,
  ): Promise<number[]> {
    return this.send("index/getRange", { file: this.file, low, lowCond, high, highCond }, options);
  }

  /** The `lr` of each string that starts with (`ST`), ends with (`EN`) or contains (`CO`) `value`. */
  getSubstring(value: string, cond: "ST" | "EN" | "CO", options?: CallOptions): Promise<number[]> {
    return this.send("index/getSubstring", { file: this.file, value, cond }, options);
  }

  /** The `lr` of each string that has `value` at `position`, counted from 1 in code points. */
  getSubstringAt(value: string, position: number, options?: CallOptions): Promise<number[]> {
    return this.send("index/getSubstringAt", { file: this.file, value, position }, options);
  }

  /** A page of the pairs that meet `match`, in order. */
  scan(
    options?: CallOptions & {
      match?: Match<Value>;
      /** How many results to skip. */
      offset?: number;
      /** How many results at most. */
      limit?: number;
      /** Go from the last result to the first. */
      reverse?: boolean;
    },
  ): Promise<IndexEntry<Value>[]> {
    return this.send("index/scan", { file: this.file }, options);
  }

  /** How many pairs meet `match`. */
  count(
    options?: CallOptions & {
      match?: Match<Value>;
    },
  ): Promise<number> {
    return this.send("index/count", { file: this.file }, options);
  }

  /** How many pairs sort before `value`. */
  rank(value: Value, options?: CallOptions): Promise<number> {
    return this.send("index/rank", { file: this.file, value }, options);
  }

  /** The distinct strings that have the query's characters in order, best first, each with its number of pairs. */
  fuzzy(
    query: string,
    options?: CallOptions & {
      /** How many results at most. */
      limit?: number;
      /** Also finds a part of four or more letters with one letter wrong, missing, extra or swapped. Such hits come last. */
      typos?: boolean;
    },
  ): Promise<ValueHit[]> {
    return this.sendSearch("index/fuzzy", { file: this.file, query }, options);
  }
}

export type TextIndexSearchOptions<Shape, Fields, Others, Selections> = CallOptions & {
  /** Whether a record needs `all` the words, the default, or `any` of them. */
  mode?: "all" | "any";
  /** The last word may be unfinished, unless a space follows it. */
  prefix?: boolean;
  /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
  where?: FilterOf<Shape>;
  /** Reads `-word`, `-"a phrase"`, `one OR other`, `word*` and `field:word` in the query. */
  operators?: boolean;
  /** Searches only these of the index's fields. */
  fields?: readonly StoredField<Shape>[];
  /** Also finds words of four or more letters that are one typo away. Such hits come after the others. */
  typos?: boolean;
  /** Answer only these fields of each record, nested as they are stored. */
  select?: Fields;
  /** Add a short passage that has the words, as plain text. */
  snippet?: boolean;
  /** How many results to skip. */
  offset?: number;
  /** How many results at most. */
  limit?: number;
  /** A field, an item, or a list of them. The last tie-break is the id. */
  orderBy?: OrderOf<Shape>;
  /** Adds related records to each entry, under these names. */
  include?: IncludesOf<Shape, Others, Selections>;
  /** A vector index on the same records, and a vector. Its nearest records are merged in. */
  similar?: SimilarTo & { file: string };
  /** At most `limit` results with the same value of `field`. Records that lack the field are not limited. */
  per?: { field: Field<Shape>; limit: number };
  /** A hit that meets `where` scores `by` times as well. `by` is above 0, and several multiply. */
  boost?: readonly { where: FilterOf<Shape>; by: number }[];
  /** Add an `explanation` of each hit's score. */
  explain?: boolean;
};

export type TextIndexCountOptions<Shape> = CallOptions & {
  /** Whether a record needs `all` the words, the default, or `any` of them. */
  mode?: "all" | "any";
  /** The last word may be unfinished, unless a space follows it. */
  prefix?: boolean;
  /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
  where?: FilterOf<Shape>;
  /** Reads `-word`, `-"a phrase"`, `one OR other`, `word*` and `field:word` in the query. */
  operators?: boolean;
  /** Searches only these of the index's fields. */
  fields?: readonly StoredField<Shape>[];
  /** Also finds words of four or more letters that are one typo away. Such hits come after the others. */
  typos?: boolean;
};

export abstract class TextIndexStubs<Value, Shape = unknown> extends Caller {
  abstract readonly file: string;

  /** The text index's settings and its number of records. */
  info(options?: CallOptions): Promise<TextInfo> {
    return this.send("text/info", { file: this.file }, options);
  }

  /** The records that have the words, best first by BM25, and then by id. */
  search<const Fields extends Selection<Shape> = undefined, Others = unknown, const Selections = unknown>(
    query: string,
    options?: TextIndexSearchOptions<Shape, Fields, Others, Selections>,
  ): Promise<(TextHit<Projected<Value, Shape, Fields>> & Included<Others, Selections>)[]> {
    return this.sendSearch("text/search", { file: this.file, query }, options);
  }

  /** How many records `text/search` would find. */
  count(query: string, options?: TextIndexCountOptions<Shape>): Promise<number> {
    return this.send("text/count", { file: this.file, query }, options);
  }
}

export type VectorIndexSearchOptions<Shape, Fields, Others, Selections> = CallOptions & {
  /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
  where?: FilterOf<Shape>;
  /** Answer only these fields of each record, nested as they are stored. */
  select?: Fields;
  /** Adds related records to each entry, under these names. */
  include?: IncludesOf<Shape, Others, Selections>;
  /** How many results at most. */
  limit?: number;
  /** How many results to skip. */
  offset?: number;
  /** A vector that scores lower is no hit. */
  minScore?: number;
  /** At most `limit` results with the same value of `field`. Records that lack the field are not limited. */
  per?: { field: Field<Shape>; limit: number };
};

export abstract class VectorIndexStubs<Value, Shape = unknown> extends Caller {
  abstract readonly file: string;

  /** The vector index's settings, and how many records have a vector. */
  info(options?: CallOptions): Promise<VectorInfo> {
    return this.send("vector/info", { file: this.file }, options);
  }

  /** The records with the nearest vectors, best first, and then by id. The answer is exact. */
  search<const Fields extends Selection<Shape> = undefined, Others = unknown, const Selections = unknown>(
    vector: Vector,
    options?: VectorIndexSearchOptions<Shape, Fields, Others, Selections>,
  ): Promise<(VectorHit<Projected<Value, Shape, Fields>> & Included<Others, Selections>)[]> {
    return this.send("vector/search", { file: this.file, vector }, options);
  }
}

export abstract class CursorStubs<Value> extends Caller {
  abstract readonly cursor: number;

  /** Goes to the first pair. */
  first(options?: CallOptions): Promise<CursorPosition<Value>> {
    return this.send("cursor/first", { cursor: this.cursor }, options);
  }

  /** Goes to the last pair. */
  last(options?: CallOptions): Promise<CursorPosition<Value>> {
    return this.send("cursor/last", { cursor: this.cursor }, options);
  }

  /** Goes to the first pair with exactly this value. */
  seek(value: Value, options?: CallOptions): Promise<CursorPosition<Value>> {
    return this.send("cursor/seek", { cursor: this.cursor, value }, options);
  }

  /** Goes to the first pair with this value or a higher one. With `lr`, to that pair or the next one. */
  seekGe(
    value: Value,
    options?: CallOptions & {
      lr?: number;
    },
  ): Promise<CursorPosition<Value>> {
    return this.send("cursor/seekGe", { cursor: this.cursor, value }, options);
  }

  /** Goes to the last pair with this value or a lower one. */
  seekLe(value: Value, options?: CallOptions): Promise<CursorPosition<Value>> {
    return this.send("cursor/seekLe", { cursor: this.cursor, value }, options);
  }

  /** Goes to the next pair. */
  next(options?: CallOptions): Promise<CursorPosition<Value>> {
    return this.send("cursor/next", { cursor: this.cursor }, options);
  }

  /** Goes to the previous pair. */
  prev(options?: CallOptions): Promise<CursorPosition<Value>> {
    return this.send("cursor/prev", { cursor: this.cursor }, options);
  }

  /** Goes to the first pair of the next value. */
  skipNext(options?: CallOptions): Promise<CursorPosition<Value>> {
    return this.send("cursor/skipNext", { cursor: this.cursor }, options);
  }

  /** Goes to the last pair of the previous value. */
  skipPrev(options?: CallOptions): Promise<CursorPosition<Value>> {
    return this.send("cursor/skipPrev", { cursor: this.cursor }, options);
  }

  /** The cursor's pair. If that was deleted it answers `lr` 0, and the cursor stays in the gap. */
  current(options?: CallOptions): Promise<CursorPosition<Value>> {
    return this.send("cursor/current", { cursor: this.cursor }, options);
  }

  /** Makes the cursor invalid. */
  invalidate(options?: CallOptions): Promise<null> {
    return this.send("cursor/invalidate", { cursor: this.cursor }, options);
  }

  /** Up to `count` pairs from the current one on; the cursor then stands on the pair after them. `[]` once invalid. */
  fetch(
    count: number,
    options?: CallOptions & {
      reverse?: boolean;
    },
  ): Promise<IndexEntry<Value>[]> {
    return this.send("cursor/fetch", { cursor: this.cursor, count }, options);
  }

  /** As `cursor/fetch`, but answers two parallel arrays, which parse faster. */
  fetchColumns(
    count: number,
    options?: CallOptions & {
      reverse?: boolean;
    },
  ): Promise<IndexColumns<Value>> {
    return this.send("cursor/fetchColumns", { cursor: this.cursor, count }, options);
  }
}

export abstract class StoreStubs extends Caller {
  /** The store's files, by name. */
  list<Kind extends FileKind = "key" | "vfile" | "index" | "text">(options?: CallOptions): Promise<ListedFile<Kind>[]>;
  list(options?: CallOptions): Promise<ListedFile[]>;
  list<Kind extends FileKind = "key" | "vfile" | "index" | "text">(options?: CallOptions): Promise<ListedFile<Kind>[]> {
    return this.send("store/list", {}, options);
  }

  /** Deletes a file of any kind, even a damaged one. A record file that has indexes needs `withIndexes`. */
  deleteFile(
    file: string,
    options?: CallOptions & {
      /** Also delete the indexes that are bound to the file. */
      withIndexes?: boolean;
    },
  ): Promise<null> {
    return this.send("store/deleteFile", { file }, options);
  }

  /** Builds an index again from its records, or all the indexes of a record file. They may be damaged. */
  reindex(file: string, options?: LongCallOptions): Promise<Reindexing> {
    return this.send("store/reindex", { file }, options);
  }

  /** Counters of the cache, the log and the connections. */
  stats(options?: CallOptions): Promise<StoreStats> {
    return this.send("store/stats", {}, options);
  }

  /** Moves the log's commits into the data files. */
  checkpoint(options?: CallOptions): Promise<null> {
    return this.send("store/checkpoint", {}, options);
  }

  /** Reads one file, or the whole store, from disk and checks its checksums, structure and bound indexes. */
  verify(
    options?: LongCallOptions & {
      /** The file's name in the store. */
      file?: string;
    },
  ): Promise<Verification> {
    return this.send("store/verify", {}, options);
  }

  /** Rewrites one file, or each in turn, without free space. Reads go on meanwhile, and writes wait. */
  compact(
    options?: LongCallOptions & {
      /** The file's name in the store. */
      file?: string;
    },
  ): Promise<Compaction> {
    return this.send("store/compact", {}, options);
  }

  /** Writes a consistent, compact copy of the store into a missing or empty directory, while writes go on. */
  backup(directory: string, options?: LongCallOptions): Promise<null> {
    return this.send("store/backup", { directory }, options);
  }

  /** Accepts that a damaged log lost a file's last commits, and opens the file as it was before them. */
  salvage(file: string, options?: CallOptions): Promise<null> {
    return this.send("store/salvage", { file }, options);
  }

  /** The shape and fill of a file's trees. */
  inspect<Kind extends FileKind = "key" | "vfile" | "index" | "text">(
    file: string,
    options?: CallOptions,
  ): Promise<FileShape<Kind>>;
  inspect(file: string, options?: CallOptions): Promise<FileShape>;
  inspect<Kind extends FileKind = "key" | "vfile" | "index" | "text">(
    file: string,
    options?: CallOptions,
  ): Promise<FileShape<Kind>> {
    return this.send("store/inspect", { file }, options);
  }
}
