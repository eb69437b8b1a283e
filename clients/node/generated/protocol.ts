// Generated from protocol/ by `npm run generate`. Do not edit.

export type Scalar = number | string | boolean;

/** A compound index's value, with `null` for a missing field. */
export type Compound = readonly (Scalar | null)[];

export type AnyValue = Scalar | Compound;

export type FileKind = "key" | "vfile" | "index" | "text" | "vector" | "trigram";

export interface AppliedBoost {
  index: number;
  by: number;
}

export interface BatchCall {
  method: string;
  params?: unknown;
  /** Fail the batch unless the result equals this. */
  expect?: unknown;
}

export interface Boost {
  /** Another `where`. */
  where: Filter;
  by: number;
}

export interface CacheStats {
  capacityBytes: number;
  usedBytes: number;
  hits: number;
  misses: number;
  evictions: number;
}

export interface Compaction {
  bytesBefore: number;
  bytesAfter: number;
}

export interface CursorPosition<Value = number | string> {
  lr: number;
  value: Value | null;
}

export interface Definition {
  /** The file's name in the store. */
  file: string;
  /** What a record is: base64, a string, or any JSON value but `null`. */
  encoding: "bytes" | "text" | "json";
  blockSize: number;
  recordCount: number;
  /** The fields of the key that `vfile/define` gave it. */
  key?: string[];
  /** The version that `vfile/define` gave it. */
  version?: number;
  /** The names of the key's index, then of `indexes`, `text`, `vector` and `trigrams`. */
  indexes: string[];
  textIndex?: string;
  vectorIndex?: string;
  /** The version before this call: `null` for a new file, and 0 for one that was never defined. */
  previousVersion: number | null;
  /** Your name for what made the vectors. `vfile/define` refuses another while any record has a vector. */
  model?: string;
}

/** The score is the sum of the shares in `words` and `vector`, times each `by` in `boosts`. */
export interface Explanation {
  words: WordShare[];
  vector?: number;
  boosts: AppliedBoost[];
}

export interface FieldMatch<Value = AnyValue> extends Omit<Match<Value>, "in"> {
  /** Equals one of these, or a value of a subquery. */
  in?: readonly Value[] | Subquery;
}

export interface FileShape<Kind extends FileKind = "key" | "vfile" | "index" | "text"> {
  /** The file's name in the store. */
  file: string;
  kind: Kind;
  sizeBytes: number;
  sectorBytes: number;
  freeSectors: number;
  trees: TreeShape[];
}

export interface FoundValue<Value = number | string> {
  found: boolean;
  value: Value | null;
}

export interface FuzzyCacheStats {
  capacityBytes: number;
  usedBytes: number;
}

export interface GrepLine<Value = unknown> {
  rid: number;
  record: Value;
  /** Its number, from 1. */
  line: number;
  /** The line, without its end. */
  text: string;
  /** Where the matches are in `text`, as `[start, end)` in code points from 0. */
  ranges: [number, number][];
  /** Of a line over 1000 characters, `text` is a part that starts at this code point, from 0. */
  column?: number;
  /** With `context`: the lines before it. */
  above?: string[];
  /** With `context`: the lines after it. */
  below?: string[];
  /** The records that `include` asked for. */
  included?: Record<string, IncludedEntry[]>;
}

/** The last item of the page before. This page starts behind it. */
export interface GrepPlace<Value = unknown> {
  rid: number;
  record?: Value;
  line: number;
}

export interface Group<Value = Scalar> {
  value: Value;
  count: number;
  totals?: Record<string, Scalar | null>;
}

export interface Include {
  /** The file's name in the store. */
  file: string;
  /** The field of the included records that must equal `from`. */
  field: string;
  /** The field of the entry's own record. */
  from: string;
  /** Another `where`. */
  where?: Filter;
  /** A field, an item, or a list of them. The last tie-break is the id. */
  orderBy?: string | OrderItem | readonly (string | OrderItem)[];
  /** Answer only these fields of each record, nested as they are stored. */
  select?: readonly string[];
  /** How many for each entry at most. */
  limit?: number;
}

export interface IncludedEntry<Value = unknown> {
  rid: number;
  record: Value;
}

export interface IndexColumns<Value = number | string> {
  lrs: number[];
  values: Value[];
}

export interface IndexDeclaration {
  field?: string;
  fields?: readonly string[];
  valueType?:
    | "uint8"
    | "int8"
    | "uint16"
    | "int16"
    | "int32"
    | "int64"
    | "float32"
    | "float64"
    | "string"
    | "bytes"
    | "any";
  /** The longest value in bytes, for `string` and `bytes` only. */
  maxLength?: number;
  /** Refuse a second record with the same value. */
  unique?: boolean;
  /** Compare strings case-folded, and keep their spelling. */
  ignoreCase?: boolean;
  /** Compare strings without the marks on Latin and Greek letters, and keep their spelling. */
  ignoreAccents?: boolean;
}

export interface IndexEntry<Value = number | string> {
  lr: number;
  value: Value;
}

export interface IndexInfo {
  /** The file's name in the store. */
  file: string;
  valueType:
    | "uint8"
    | "int8"
    | "uint16"
    | "int16"
    | "int32"
    | "int64"
    | "float32"
    | "float64"
    | "string"
    | "bytes"
    | "any";
  maxLength: number | null;
  entryCount: number;
  /** Binds the index to a `field` of a JSON record file, or to several `fields`. That file keeps it in step. */
  source?: IndexSource;
  /** Refuse a second record with the same value. */
  unique?: boolean;
  /** Compare strings case-folded, and keep their spelling. */
  ignoreCase?: boolean;
  /** Compare strings without the marks on Latin and Greek letters, and keep their spelling. */
  ignoreAccents?: boolean;
}

/** Binds the index to a `field` of a JSON record file, or to several `fields`. That file keeps it in step. */
export interface IndexSource {
  /** The file's name in the store. */
  file: string;
  field?: string;
  fields?: readonly string[];
}

export interface InitializeResult {
  serverInfo: ServerInfo;
  capabilities: {
    [field: string]: unknown;
  };
  /** The store's absolute path. */
  directory: string;
}

export interface KeyEntry {
  key: string;
  keyId: number;
  recIdCount: number;
}

export interface KeyFileInfo {
  /** The file's name in the store. */
  file: string;
  /** The longest key, in UTF-8 bytes. */
  keyLength: number;
  /** How many record ids a key may hold. */
  recsPerKey: "one" | "many";
  activeKeys: number;
}

export interface KeyHit {
  key: string;
  /** Higher is better. It has no unit. */
  score: number;
  /** The matched characters, as `[start, end)` in code points from 0. */
  ranges: [number, number][];
}

/** The file's settings follow, as in its `info`. */
export interface ListedFile<Kind extends FileKind = "key" | "vfile" | "index" | "text"> {
  /** The file's name in the store. */
  file: string;
  kind: Kind;
  sizeBytes: number;
  /** Its keys, records or pairs; for a text, vector or trigram index, the records in it. */
  count: number;
  [field: string]: unknown;
}

export interface Match<Value = AnyValue> {
  eq?: Value;
  ne?: Value;
  lt?: Value;
  le?: Value;
  gt?: Value;
  ge?: Value;
  /** Equals one of these. */
  in?: readonly Value[];
  startsWith?: string;
  endsWith?: string;
  contains?: string;
  ignoreCase?: boolean;
  ignoreAccents?: boolean;
  /** A pattern for paths, with `*`, `?`, `**`, `[a-z]` and `{a,b}`. */
  glob?: string;
  /** A regular expression that some line of the string matches. */
  regex?: string;
}

export interface OrderItem {
  field: string;
  descending?: boolean;
  ignoreCase?: boolean;
  ignoreAccents?: boolean;
  /** Digits sort as numbers: `ch2` before `ch10`. */
  numeric?: boolean;
  /** Strings sort as in this language, such as `de` or `sv`. */
  locale?: string;
}

export interface PackedVector {
  $float32: string;
}

/** At most `limit` results with the same value of `field`. Records that lack the field are not limited. */
export interface Per {
  field: string;
  limit: number;
}

export interface PlanPart {
  part: "query" | "subquery" | "include";
  /** The field that has the subquery, or the name in `include`. */
  name?: string;
  /** The file's name in the store. */
  file: string;
  /** The indexes it would read. */
  indexes: string[];
  /** Whether it reads indexes, some records by their ids, or the records in a row. */
  scan: "index" | "ids" | "records";
  /** How many entries it would look at, at most. */
  candidates: number;
}

export interface Problem {
  file: string;
  sector: number;
  message: string;
}

export interface Progress {
  kind: "begin" | "report" | "end";
  title?: string;
  cancellable?: boolean;
  message?: string;
  percentage?: number;
}

export interface QueryPlan {
  /** The indexes it would read. */
  indexes: string[];
  /** `index` if it uses an index, and no part of it scans the records. */
  scan: "index" | "records";
  /** How many entries it would look at, at most. */
  candidates: number;
  /** Where the order comes from. Only `sort` must see every candidate. */
  order: "id" | "index" | "sort";
  /** With a subquery or an `include`: what each part adds to the above. */
  parts?: PlanPart[];
}

/** An entry of an earlier page. This page starts behind it. */
export interface RecordEntry<Value = unknown> {
  rid: number;
  record: Value;
  /** The records that `include` asked for. */
  included?: Record<string, IncludedEntry[]>;
}

export interface RecordFileInfo {
  /** The file's name in the store. */
  file: string;
  /** What a record is: base64, a string, or any JSON value but `null`. */
  encoding: "bytes" | "text" | "json";
  blockSize: number;
  recordCount: number;
  /** The fields of the key that `vfile/define` gave it. */
  key?: string[];
  /** The version that `vfile/define` gave it. */
  version?: number;
}

export interface RecordHit<Value = unknown> {
  rid: number;
  record: Value;
  /** The string that `ranges` are in: the field, or its best element. */
  value: string;
  /** Higher is better. It has no unit. */
  score: number;
  /** The matched characters, as `[start, end)` in code points from 0. */
  ranges: [number, number][];
  /** The records that `include` asked for. */
  included?: Record<string, IncludedEntry[]>;
}

export interface Reindexing {
  /** The names of those that were built. */
  indexes: string[];
}

export interface Repeat {
  /** Records that have a value found so far in this field add their own. */
  on: string;
  /** How many rounds at most, the first included. */
  depth?: number;
  /** Another `where`. */
  where?: Filter;
}

export interface Replaced {
  /** An id for each record given. */
  rids: number[];
  /** How many records got a new id. */
  added: number;
  /** How many took the id of a replaced record, and differ from it. */
  changed: number;
  /** How many replaced records left their id to none. */
  removed: number;
}

/** With `similar`: each search's own score, or null if it does not find the record. */
export interface Scores {
  text: number | null;
  vector: number | null;
}

export interface ServerInfo {
  name: string;
  version: string;
}

/** A vector index on the same records, and a vector. Its nearest records are merged in. */
export interface Similar {
  /** The file's name in the store. */
  file: string;
  /** Numbers, or `{$float32}` with little-endian floats in base64. */
  vector: number[] | PackedVector;
  /** The vector side's share, in a merge by score. Without it the two sides are merged by rank. */
  weight?: number;
  /** A vector that scores lower is no hit. */
  minScore?: number;
}

export interface Snippet {
  field: string;
  text: string;
  /** Where the words are in `text`, as `[start, end)` in code points from 0. */
  ranges: [number, number][];
}

export interface StoreStats {
  cache: CacheStats;
  fuzzyCache: FuzzyCacheStats;
  /** Data files that hold a descriptor now. */
  openFiles: number;
  /** Cursors on all connections. */
  cursors: number;
  logBytes: number;
  /** Space kept from reuse for snapshots and long reads. */
  heldBytes: number;
  connections: number;
  /** The daemon that has the files open. */
  ownerProcessId: number;
}

export interface Subquery {
  /** The file's name in the store. */
  file: string;
  /** The field whose strings, numbers and booleans are the operands. */
  field: string;
  /** Another `where`. */
  where?: Filter;
  repeat?: Repeat;
}

export interface TextCondition {
  /** What a person typed, at most 16384 characters. Words between double quotes must be adjacent. */
  query: string;
  /** Whether a record needs `all` the words, the default, or `any` of them. */
  mode?: "all" | "any";
  /** The last word may be unfinished, unless a space follows it. */
  prefix?: boolean;
  /** Another `where`. */
  where?: Filter;
  /** Reads `-word`, `-"a phrase"`, `one OR other`, `word*` and `field:word` in the query. */
  operators?: boolean;
  /** Searches only these of the index's fields. */
  fields?: readonly string[];
  /** Also finds words of four or more letters that are one typo away. Such hits come after the others. */
  typos?: boolean;
  /** The text index, if it is not the file's defined or only one. */
  index?: string;
}

/** A text index, with the settings of `text/create`. */
export interface TextDeclaration {
  fields: readonly string[];
  /** How much a word counts in each of the fields. Each is from 0 to 1,000,000, and 1 by default. */
  weights?: readonly number[];
  /** `words`, the default, takes runs of letters and digits. `code` takes whole names, and the words inside them. */
  tokenizer?: "words" | "code";
  /** Words match by their stem. A record needs a query's stop words only if they are quoted, or all that it has. */
  language?: "english" | "french" | "german" | "russian" | "spanish";
}

export interface TextHit<Value = unknown> {
  rid: number;
  record: Value;
  score: number;
  snippet?: Snippet;
  /** The records that `include` asked for. */
  included?: Record<string, IncludedEntry[]>;
  /** With `similar`: each search's own score, or null if it does not find the record. */
  scores?: Scores;
  /** The score is the sum of the shares in `words` and `vector`, times each `by` in `boosts`. */
  explanation?: Explanation;
}

export interface TextInfo {
  /** The file's name in the store. */
  file: string;
  /** A JSON record file, and the fields that hold the text. That file keeps the index in step. */
  source: TextSource;
  /** How much a word counts in each of the fields. Each is from 0 to 1,000,000, and 1 by default. */
  weights: number[];
  /** `words`, the default, takes runs of letters and digits. `code` takes whole names, and the words inside them. */
  tokenizer: "words" | "code";
  recordCount: number;
  /** Words match by their stem. A record needs a query's stop words only if they are quoted, or all that it has. */
  language?: "english" | "french" | "german" | "russian" | "spanish";
}

/** A JSON record file, and the fields that hold the text. That file keeps the index in step. */
export interface TextSource {
  /** The file's name in the store. */
  file: string;
  fields: readonly string[];
}

export interface Total {
  sum?: string;
  avg?: string;
  min?: string;
  max?: string;
  distinct?: string;
}

export interface TreeLevel {
  sectors: number;
  cells: number;
  usedBytes: number;
}

export interface TreeShape {
  name: string;
  entries: number;
  /** From the root down to the leaves. */
  levels: TreeLevel[];
}

export interface ValueHit {
  value: string;
  count: number;
  /** Higher is better. It has no unit. */
  score: number;
  /** The matched characters, as `[start, end)` in code points from 0. */
  ranges: [number, number][];
}

/** A vector index, with the settings of `vector/create`, and a `model`. */
export interface VectorDeclaration {
  field: string;
  /** How many numbers each vector has. */
  dimensions: number;
  /** What a score is: the `cosine`, by default; the `dot` product; or for `l2`, minus the distance. */
  metric?: "cosine" | "dot" | "l2";
  /** Your name for what made the vectors. `vfile/define` refuses another while any record has a vector. */
  model?: string;
}

export interface VectorHit<Value = unknown> {
  rid: number;
  record: Value;
  score: number;
  /** The records that `include` asked for. */
  included?: Record<string, IncludedEntry[]>;
}

export interface VectorInfo {
  /** The file's name in the store. */
  file: string;
  /** A JSON record file, and the field that holds each record's vector. That file keeps the index in step. */
  source: VectorSource;
  /** How many numbers each vector has. */
  dimensions: number;
  /** What a score is: the `cosine`, by default; the `dot` product; or for `l2`, minus the distance. */
  metric: "cosine" | "dot" | "l2";
  recordCount: number;
  /** Your name for what made the vectors. `vfile/define` refuses another while any record has a vector. */
  model?: string;
}

/** A JSON record file, and the field that holds each record's vector. That file keeps the index in step. */
export interface VectorSource {
  /** The file's name in the store. */
  file: string;
  field: string;
}

export interface Verification {
  ok: boolean;
  problems: Problem[];
}

/** Maps fields (dotted paths) to matches. All must hold. Calls take a `Filter`, which allows more. */
export interface Where {
  $and?: Where[];
  $or?: Where[];
  $not?: Where;
  [field: string]: Match | Where[] | Where | undefined;
}

/** A `Where` that may also have subqueries, `$text`, and a plain value in place of `{ eq: value }`. */
export type Filter = NegatingFilter | PlainFilter;

/** Marks the type of a defined file's `where`, so that it also passes as a `Filter`. */
export type Checked = { readonly $checked?: never };

interface NegatingFilter extends FilterLevel<Filter> {
  $not: Filter;
}

interface PlainFilter extends FilterLevel<Where | Checked> {
  $not?: Where | Checked;
}

/** A field's type must cover that of `$not`, and a misspelled match would pass as a `Filter`. Hence the two kinds.
 * A text search counts as a `FieldMatch` too, for programs that read the members. */
interface FilterLevel<Negated> {
  $and?: readonly Filter[];
  $or?: readonly Filter[];
  [field: string]: Scalar | FieldMatch | (TextCondition & FieldMatch) | readonly Filter[] | Negated | undefined;
}

export interface WordShare {
  word: string;
  field: string;
  score: number;
}

export interface Methods {
  /** Opens the store, creating it when missing. Unknown parameters are ignored. */
  initialize: {
    params: {
      /** The daemon leaves when this process dies. */
      processId?: number;
      /** A `file:` URI. The default store is `.sectord` under it. */
      rootUri?: string;
      initializationOptions?: {
        /** The store, unless the command line names one. */
        directory?: string;
      };
      /** If a write has to upgrade the store from an earlier format first, `$/progress` reports on that under this token. */
      upgradeToken?: number | string;
    };
    result: InitializeResult;
  };
  /** Closes the store. Later requests are refused; send `exit` next. */
  shutdown: {
    params: Record<string, never>;
    result: null;
  };
  /** The OpenRPC document of this protocol. */
  "rpc.discover": {
    params: Record<string, never>;
    result: {
      [field: string]: unknown;
    };
  };
  /** Creates and attaches a key file. Its settings are fixed for good. */
  "key/create": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** How many record ids a key may hold. */
      recsPerKey: "one" | "many";
      /** The longest key, in UTF-8 bytes. */
      keyLength?: number;
      /** Accept an existing file with these settings. */
      ifMissing?: boolean;
    };
    result: KeyFileInfo;
  };
  /** Makes the file usable on this connection. Attaching twice is harmless. */
  "key/attach": {
    params: {
      /** The file's name in the store. */
      file: string;
    };
    result: KeyFileInfo;
  };
  /** The file's settings and key count. */
  "key/info": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: KeyFileInfo;
  };
  /** Ends this connection's use of the file. */
  "key/detach": {
    params: {
      /** The file's name in the store. */
      file: string;
    };
    result: null;
  };
  /** Whether the key is there. */
  "key/exist": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: boolean;
  };
  /** The first key at or after `key`, or `""`. */
  "key/find": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: string;
  };
  /** The lowest key, or `""`. */
  "key/first": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: string;
  };
  /** The highest key, or `""`. */
  "key/last": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: string;
  };
  /** The nearest key after `key`, which need not exist, or `""`. */
  "key/next": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: string;
  };
  /** The nearest key before `key`, which need not exist, or `""`. */
  "key/prev": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: string;
  };
  /** Adds a non-empty key under a new id. `false` if it is there already. */
  "key/insert": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
    };
    result: boolean;
  };
  /** Removes a key and its record ids. `false` if it is missing, or if `ifEmpty` is set and it has record ids. */
  "key/delete": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
      ifEmpty?: boolean;
    };
    result: boolean;
  };
  /** Renames a key, keeping its id and record ids. `false` if `oldKey` is missing or `newKey` exists. */
  "key/change": {
    params: {
      /** The file's name in the store. */
      file: string;
      oldKey: string;
      newKey: string;
    };
    result: boolean;
  };
  /** The key's id, or `-1`. */
  "key/getKeyId": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number;
  };
  /** The key with this id, or `""`. */
  "key/getKey": {
    params: {
      /** The file's name in the store. */
      file: string;
      keyId: number;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: string;
  };
  /** How many record ids the key holds; `0` if it is missing. */
  "key/getRecIdCount": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number;
  };
  /** Adds a record id to a key. `false` if the key is missing, or if it holds any id in a `"one"` file. */
  "key/includeRecId": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
      rid: number;
    };
    result: boolean;
  };
  /** Takes a record id from a key. `true` whenever the key exists. */
  "key/removeRecId": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
      rid: number;
    };
    result: boolean;
  };
  /** The key's n-th record id, counted from 1, or `-1`. A `"one"` file ignores `n`. */
  "key/getRecId": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
      n?: number;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number;
  };
  /** The key's record ids, ascending; all of them unless `limit` is given. */
  "key/getRecIds": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
      /** How many results to skip. */
      offset?: number;
      limit?: number;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number[];
  };
  /** Adds `[key, rid]` pairs, inserting missing keys. Answers how many ids were added. */
  "key/includeMany": {
    params: {
      /** The file's name in the store. */
      file: string;
      entries: [string, number][];
    };
    result: number;
  };
  /** A page of the keys that meet `match`, in order. */
  "key/scan": {
    params: {
      /** The file's name in the store. */
      file: string;
      match?: Match;
      /** How many results to skip. */
      offset?: number;
      /** How many results at most. */
      limit?: number;
      /** Go from the last result to the first. */
      reverse?: boolean;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: KeyEntry[];
  };
  /** How many keys meet `match`. */
  "key/count": {
    params: {
      /** The file's name in the store. */
      file: string;
      match?: Match;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number;
  };
  /** How many keys sort before `key`. */
  "key/rank": {
    params: {
      /** The file's name in the store. */
      file: string;
      key: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number;
  };
  /** Creates and attaches a record file. */
  "vfile/create": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** What a record is: base64, a string, or any JSON value but `null`. */
      encoding: "bytes" | "text" | "json";
      /** Accept an existing file with these settings. */
      ifMissing?: boolean;
    };
    result: RecordFileInfo;
  };
  /** Creates and attaches a JSON record file, and makes its indexes match the declaration. Call it at every start: when nothing differs it writes nothing. It drops only indexes that it made itself. */
  "vfile/define": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** The field, or fields, whose values name a record. It gets a unique index. */
      key?: string | string[];
      /** Each is a field, or `field` or `fields` with the settings of `index/create`. */
      indexes?: (string | IndexDeclaration)[];
      /** A text index, with the settings of `text/create`. */
      text?: TextDeclaration;
      /** A vector index, with the settings of `vector/create`, and a `model`. */
      vector?: VectorDeclaration;
      /** A trigram index on each field. It speeds up `vfile/grep`, `contains`, `endsWith`, `glob` and `regex`. */
      trigrams?: string[];
      /** Your number for the records' shape. It may only rise. With 0, which `sectord import` gives, the file still counts as never defined. */
      version?: number;
      /** Report `$/progress` under this token. */
      workDoneToken?: number | string;
    };
    result: Definition;
  };
  /** Attaches a JSON record file, and answers as the last `vfile/define` would now, but changes nothing. */
  "vfile/definition": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: Definition;
  };
  /** Makes the file usable on this connection. Attaching twice is harmless. */
  "vfile/attach": {
    params: {
      /** The file's name in the store. */
      file: string;
    };
    result: RecordFileInfo;
  };
  /** The file's encoding, sector size and record count. */
  "vfile/info": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: RecordFileInfo;
  };
  /** Ends this connection's use of the file. */
  "vfile/detach": {
    params: {
      /** The file's name in the store. */
      file: string;
    };
    result: null;
  };
  /** Whether the id is in use. */
  "vfile/exist": {
    params: {
      /** The file's name in the store. */
      file: string;
      rid: number;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: boolean;
  };
  /** The record's length in bytes, or `-1`. A JSON record is measured as compact UTF-8 text. */
  "vfile/getBufSize": {
    params: {
      /** The file's name in the store. */
      file: string;
      rid: number;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number;
  };
  /** The record, or `null`. */
  "vfile/fetch": {
    params: {
      /** The file's name in the store. */
      file: string;
      rid: number;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: unknown;
  };
  /** Stores a new record. `false` if the id is in use. */
  "vfile/insert": {
    params: {
      /** The file's name in the store. */
      file: string;
      rid: number;
      /** A record in the file's encoding. */
      record: unknown;
    };
    result: boolean;
  };
  /** Replaces a record with one of any size. `false` if the id is not in use. */
  "vfile/restore": {
    params: {
      /** The file's name in the store. */
      file: string;
      rid: number;
      /** A record in the file's encoding. */
      record: unknown;
    };
    result: boolean;
  };
  /** Removes the record with this id. `false` if the id is not in use. */
  "vfile/delete": {
    params: {
      /** The file's name in the store. */
      file: string;
      rid: number;
    };
    result: boolean;
  };
  /** Stores records under new ids, above every id the file ever used, and answers those ids. */
  "vfile/append": {
    params: {
      /** The file's name in the store. */
      file: string;
      records: unknown[];
    };
    result: number[];
  };
  /** The records, with `null` for each missing one. */
  "vfile/fetchMany": {
    params: {
      /** The file's name in the store. */
      file: string;
      rids: number[];
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: unknown[];
  };
  /** Removes the records that meet `where`, which must not be empty, and answers how many. */
  "vfile/deleteWhere": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
      where: Filter;
    };
    result: number;
  };
  /** Puts `records` in place of those that meet `where`, which must not be empty. It writes only what differs, and a record that stays keeps its id. */
  "vfile/replaceWhere": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
      where: Filter;
      records: unknown[];
      /** The field, or fields, that pair a record with a replaced one. The default is the key of `vfile/define`. */
      key?: string | string[];
      /** Keep the stored top-level members that a record lacks. */
      merge?: boolean;
    };
    result: Replaced;
  };
  /** Replaces the record that has each record's key, keeping its id, or else appends it. Answers the ids. */
  "vfile/put": {
    params: {
      /** The file's name in the store. */
      file: string;
      records: unknown[];
      /** The field, or fields, to match by. The default is the key of `vfile/define`. */
      key?: string | string[];
      /** Keep the stored top-level members that a record lacks. */
      merge?: boolean;
      /** Skip a record whose key is stored, and answer the stored id. */
      ifAbsent?: boolean;
    };
    result: number[];
  };
  /** The record with this value of the key that `vfile/define` declared, or `null`. */
  "vfile/get": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** The key's value, or a list with one for each of its fields. */
      key: number | string | boolean | (number | string | boolean)[];
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: unknown;
  };
  /** Changes fields of the records that meet `where`, which must not be empty, and answers how many met it. */
  "vfile/updateWhere": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
      where: Filter;
      /** Maps dotted paths to new values. */
      set?: Record<string, unknown>;
      /** Dotted paths to remove. */
      unset?: string[];
      /** Maps dotted paths to amounts. A missing field is 0. */
      add?: Record<string, number>;
    };
    result: number;
  };
  /** Removes every record, and answers how many. The indexes stay, and ids are not used again. */
  "vfile/clear": {
    params: {
      /** The file's name in the store. */
      file: string;
    };
    result: number;
  };
  /** A page of the records that meet `where`. Without `where` and `orderBy` it pages through a file of any encoding. */
  "vfile/query": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
      where?: Filter;
      /** A field, an item, or a list of them. The last tie-break is the id. */
      orderBy?: string | OrderItem | (string | OrderItem)[];
      /** Answer only these fields of each record, nested as they are stored. */
      select?: string[];
      /** An entry of an earlier page. This page starts behind it. */
      after?: RecordEntry;
      /** How many results to skip. */
      offset?: number;
      /** How many results at most. */
      limit?: number;
      /** Go from the last result to the first. */
      reverse?: boolean;
      /** At most `limit` results with the same value of `field`. Records that lack the field are not limited. */
      per?: Per;
      /** Adds related records to each entry, under these names. */
      include?: Record<string, Include>;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: RecordEntry[];
  };
  /** As `vfile/query` for JSON records, in a [flat list](wire.md#packed-entries) that is quicker to write and to parse. */
  "vfile/queryPacked": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
      where?: Filter;
      /** A field, an item, or a list of them. The last tie-break is the id. */
      orderBy?: string | OrderItem | (string | OrderItem)[];
      /** Answer only these fields of each record, nested as they are stored. */
      select?: string[];
      /** An entry of an earlier page. This page starts behind it. */
      after?: RecordEntry;
      /** How many results to skip. */
      offset?: number;
      /** How many results at most. */
      limit?: number;
      /** Go from the last result to the first. */
      reverse?: boolean;
      /** At most `limit` results with the same value of `field`. Records that lack the field are not limited. */
      per?: Per;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: unknown[];
  };
  /** How many records meet `where`. */
  "vfile/count": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
      where?: Filter;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number;
  };
  /** Counts and totals of the records that meet `where`, for each string, number or boolean in `by`. */
  "vfile/group": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** A field, or a list of them. Without it there is one group. */
      by?: string | string[];
      /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
      where?: Filter;
      /** How many results to skip. */
      offset?: number;
      /** How many results at most. */
      limit?: number;
      /** Go from the last result to the first. */
      reverse?: boolean;
      /** What to work out for each group: one of `sum`, `avg`, `min`, `max` and `distinct`. */
      totals?: Record<string, Total>;
      /** `value`, `count` or a total's name. Values break ties. */
      orderBy?: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: Group[];
  };
  /** How `vfile/query` would find its answer. */
  "vfile/explain": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
      where?: Filter;
      /** A field, an item, or a list of them. The last tie-break is the id. */
      orderBy?: string | OrderItem | (string | OrderItem)[];
      /** Answer only these fields of each record, nested as they are stored. */
      select?: string[];
      /** An entry of an earlier page. This page starts behind it. */
      after?: RecordEntry;
      /** How many results to skip. */
      offset?: number;
      /** How many results at most. */
      limit?: number;
      /** Go from the last result to the first. */
      reverse?: boolean;
      /** At most `limit` results with the same value of `field`. Records that lack the field are not limited. */
      per?: Per;
      /** Adds related records to each entry, under these names. */
      include?: Record<string, Include>;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: QueryPlan;
  };
  /** Creates an index. With `source`, it is built from the records, and without `valueType` it then takes any value. */
  "index/create": {
    params: {
      /** The file's name in the store. */
      file: string;
      valueType?:
        | "uint8"
        | "int8"
        | "uint16"
        | "int16"
        | "int32"
        | "int64"
        | "float32"
        | "float64"
        | "string"
        | "bytes"
        | "any";
      /** The longest value in bytes, for `string` and `bytes` only. */
      maxLength?: number;
      /** Binds the index to a `field` of a JSON record file, or to several `fields`. That file keeps it in step. */
      source?: IndexSource;
      /** Refuse a second record with the same value. */
      unique?: boolean;
      /** Compare strings case-folded, and keep their spelling. */
      ignoreCase?: boolean;
      /** Compare strings without the marks on Latin and Greek letters, and keep their spelling. */
      ignoreAccents?: boolean;
      /** Accept an existing file with these settings. */
      ifMissing?: boolean;
      /** Report `$/progress` under this token. */
      workDoneToken?: number | string;
    };
    result: IndexInfo;
  };
  /** The index's settings and its number of pairs. */
  "index/info": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: IndexInfo;
  };
  /** Adds a pair. `false` if it was there. */
  "index/insert": {
    params: {
      /** The file's name in the store. */
      file: string;
      lr: number;
      /** A value of the index's type. `bytes` is base64; an `int64` past 2^53 is a decimal string; a compound index has arrays. */
      value: AnyValue;
    };
    result: boolean;
  };
  /** Adds `[lr, value]` pairs, and answers how many were new. */
  "index/insertMany": {
    params: {
      /** The file's name in the store. */
      file: string;
      entries: [number, AnyValue][];
    };
    result: number;
  };
  /** Removes a pair, or with `lr` 0 every pair with that value. Answers how many. */
  "index/delete": {
    params: {
      /** The file's name in the store. */
      file: string;
      lr: number;
      /** A value of the index's type. `bytes` is base64; an `int64` past 2^53 is a decimal string; a compound index has arrays. */
      value: AnyValue;
    };
    result: number;
  };
  /** The tree's height, at least 1. */
  "index/levels": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number;
  };
  /** The lowest value paired with `lr`. This scans the index. */
  "index/findLr": {
    params: {
      /** The file's name in the store. */
      file: string;
      lr: number;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: FoundValue;
  };
  /** The `lr` of each pair whose value meets `cond`, in index order. `EX` takes all, and needs no value. */
  "index/getValues": {
    params: {
      /** The file's name in the store. */
      file: string;
      cond: "EX" | "EQ" | "NE" | "LT" | "LE" | "GT" | "GE";
      /** A value of the index's type. `bytes` is base64; an `int64` past 2^53 is a decimal string; a compound index has arrays. */
      value?: AnyValue;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number[];
  };
  /** The `lr` of each pair between two bounds. Empty unless `lowCond` is `GE` or `GT`, and `highCond` is `LE` or `LT`. */
  "index/getRange": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** A value of the index's type. `bytes` is base64; an `int64` past 2^53 is a decimal string; a compound index has arrays. */
      low: AnyValue;
      lowCond: "EX" | "EQ" | "NE" | "LT" | "LE" | "GT" | "GE";
      /** A value of the index's type. `bytes` is base64; an `int64` past 2^53 is a decimal string; a compound index has arrays. */
      high: AnyValue;
      highCond: "EX" | "EQ" | "NE" | "LT" | "LE" | "GT" | "GE";
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number[];
  };
  /** The `lr` of each string that starts with (`ST`), ends with (`EN`) or contains (`CO`) `value`. */
  "index/getSubstring": {
    params: {
      /** The file's name in the store. */
      file: string;
      value: string;
      cond: "ST" | "EN" | "CO";
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number[];
  };
  /** The `lr` of each string that has `value` at `position`, counted from 1 in code points. */
  "index/getSubstringAt": {
    params: {
      /** The file's name in the store. */
      file: string;
      value: string;
      position: number;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number[];
  };
  /** A page of the pairs that meet `match`, in order. */
  "index/scan": {
    params: {
      /** The file's name in the store. */
      file: string;
      match?: Match;
      /** How many results to skip. */
      offset?: number;
      /** How many results at most. */
      limit?: number;
      /** Go from the last result to the first. */
      reverse?: boolean;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: IndexEntry[];
  };
  /** How many pairs meet `match`. */
  "index/count": {
    params: {
      /** The file's name in the store. */
      file: string;
      match?: Match;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number;
  };
  /** How many pairs sort before `value`. */
  "index/rank": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** A value of the index's type. `bytes` is base64; an `int64` past 2^53 is a decimal string; a compound index has arrays. */
      value: AnyValue;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number;
  };
  /** Opens a cursor on an index, at first invalid. A move that finds nothing answers `lr` 0 and leaves it invalid. */
  "cursor/open": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number;
  };
  /** Goes to the first pair. */
  "cursor/first": {
    params: {
      cursor: number;
    };
    result: CursorPosition;
  };
  /** Goes to the last pair. */
  "cursor/last": {
    params: {
      cursor: number;
    };
    result: CursorPosition;
  };
  /** Goes to the first pair with exactly this value. */
  "cursor/seek": {
    params: {
      cursor: number;
      /** A value of the index's type. `bytes` is base64; an `int64` past 2^53 is a decimal string; a compound index has arrays. */
      value: AnyValue;
    };
    result: CursorPosition;
  };
  /** Goes to the first pair with this value or a higher one. With `lr`, to that pair or the next one. */
  "cursor/seekGe": {
    params: {
      cursor: number;
      /** A value of the index's type. `bytes` is base64; an `int64` past 2^53 is a decimal string; a compound index has arrays. */
      value: AnyValue;
      lr?: number;
    };
    result: CursorPosition;
  };
  /** Goes to the last pair with this value or a lower one. */
  "cursor/seekLe": {
    params: {
      cursor: number;
      /** A value of the index's type. `bytes` is base64; an `int64` past 2^53 is a decimal string; a compound index has arrays. */
      value: AnyValue;
    };
    result: CursorPosition;
  };
  /** Goes to the next pair. */
  "cursor/next": {
    params: {
      cursor: number;
    };
    result: CursorPosition;
  };
  /** Goes to the previous pair. */
  "cursor/prev": {
    params: {
      cursor: number;
    };
    result: CursorPosition;
  };
  /** Goes to the first pair of the next value. */
  "cursor/skipNext": {
    params: {
      cursor: number;
    };
    result: CursorPosition;
  };
  /** Goes to the last pair of the previous value. */
  "cursor/skipPrev": {
    params: {
      cursor: number;
    };
    result: CursorPosition;
  };
  /** The cursor's pair. If that was deleted it answers `lr` 0, and the cursor stays in the gap. */
  "cursor/current": {
    params: {
      cursor: number;
    };
    result: CursorPosition;
  };
  /** Makes the cursor invalid. */
  "cursor/invalidate": {
    params: {
      cursor: number;
    };
    result: null;
  };
  /** Ends the cursor. */
  "cursor/close": {
    params: {
      cursor: number;
    };
    result: null;
  };
  /** Up to `count` pairs from the current one on; the cursor then stands on the pair after them. `[]` once invalid. */
  "cursor/fetch": {
    params: {
      cursor: number;
      count: number;
      reverse?: boolean;
    };
    result: IndexEntry[];
  };
  /** As `cursor/fetch`, but answers two parallel arrays, which parse faster. */
  "cursor/fetchColumns": {
    params: {
      cursor: number;
      count: number;
      reverse?: boolean;
    };
    result: IndexColumns;
  };
  /** The records whose `field` has the query's characters in order, best first. A bound index makes it fast. */
  "vfile/fuzzy": {
    params: {
      /** The file's name in the store. */
      file: string;
      field: string;
      /** What the person typed, at most 256 characters. Spaces split it into parts that match in any order. */
      query: string;
      /** How many results at most. */
      limit?: number;
      /** Also finds a part of four or more letters with one letter wrong, missing, extra or swapped. Such hits come last. */
      typos?: boolean;
      /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
      where?: Filter;
      /** Answer only these fields of each record, nested as they are stored. */
      select?: string[];
      /** Adds related records to each entry, under these names. */
      include?: Record<string, Include>;
      /** How many results to skip. */
      offset?: number;
      /** At most `limit` results with the same value of `field`. Records that lack the field are not limited. */
      per?: Per;
      /** A hit that meets `where` scores `by` times as well. `by` is above 0, and several multiply. */
      boost?: Boost[];
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: RecordHit[];
  };
  /** The distinct strings that have the query's characters in order, best first, each with its number of pairs. */
  "index/fuzzy": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** What the person typed, at most 256 characters. Spaces split it into parts that match in any order. */
      query: string;
      /** How many results at most. */
      limit?: number;
      /** Also finds a part of four or more letters with one letter wrong, missing, extra or swapped. Such hits come last. */
      typos?: boolean;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: ValueHit[];
  };
  /** The keys that have the query's characters in order, best first. */
  "key/fuzzy": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** What the person typed, at most 256 characters. Spaces split it into parts that match in any order. */
      query: string;
      /** How many results at most. */
      limit?: number;
      /** Also finds a part of four or more letters with one letter wrong, missing, extra or swapped. Such hits come last. */
      typos?: boolean;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: KeyHit[];
  };
  /** The lines of a field that match a pattern, by record and then by line. Without `select`, a record has every member but that field. */
  "vfile/grep": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** The field that holds the text. */
      field: string;
      pattern: string;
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
      where?: Filter;
      /** A field, an item, or a list of them. The last tie-break is the id. */
      orderBy?: string | OrderItem | (string | OrderItem)[];
      /** Answer only these fields of each record, nested as they are stored. */
      select?: string[];
      /** Adds related records to each entry, under these names. */
      include?: Record<string, Include>;
      /** How many results at most. */
      limit?: number;
      /** The last item of the page before. This page starts behind it. */
      after?: GrepPlace;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: GrepLine[];
  };
  /** Creates a text index, and builds it from the records. */
  "text/create": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** A JSON record file, and the fields that hold the text. That file keeps the index in step. */
      source: TextSource;
      /** How much a word counts in each of the fields. Each is from 0 to 1,000,000, and 1 by default. */
      weights?: number[];
      /** `words`, the default, takes runs of letters and digits. `code` takes whole names, and the words inside them. */
      tokenizer?: "words" | "code";
      /** Words match by their stem. A record needs a query's stop words only if they are quoted, or all that it has. */
      language?: "english" | "french" | "german" | "russian" | "spanish";
      /** Accept an existing file with these settings. */
      ifMissing?: boolean;
      /** Report `$/progress` under this token. */
      workDoneToken?: number | string;
    };
    result: TextInfo;
  };
  /** The text index's settings and its number of records. */
  "text/info": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: TextInfo;
  };
  /** The records that have the words, best first by BM25, and then by id. */
  "text/search": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** What a person typed, at most 16384 characters. Words between double quotes must be adjacent. */
      query: string;
      /** Whether a record needs `all` the words, the default, or `any` of them. */
      mode?: "all" | "any";
      /** The last word may be unfinished, unless a space follows it. */
      prefix?: boolean;
      /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
      where?: Filter;
      /** Reads `-word`, `-"a phrase"`, `one OR other`, `word*` and `field:word` in the query. */
      operators?: boolean;
      /** Searches only these of the index's fields. */
      fields?: string[];
      /** Also finds words of four or more letters that are one typo away. Such hits come after the others. */
      typos?: boolean;
      /** Answer only these fields of each record, nested as they are stored. */
      select?: string[];
      /** Add a short passage that has the words, as plain text. */
      snippet?: boolean;
      /** How many results to skip. */
      offset?: number;
      /** How many results at most. */
      limit?: number;
      /** A field, an item, or a list of them. The last tie-break is the id. */
      orderBy?: string | OrderItem | (string | OrderItem)[];
      /** Adds related records to each entry, under these names. */
      include?: Record<string, Include>;
      /** A vector index on the same records, and a vector. Its nearest records are merged in. */
      similar?: Similar;
      /** At most `limit` results with the same value of `field`. Records that lack the field are not limited. */
      per?: Per;
      /** A hit that meets `where` scores `by` times as well. `by` is above 0, and several multiply. */
      boost?: Boost[];
      /** Add an `explanation` of each hit's score. */
      explain?: boolean;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: TextHit[];
  };
  /** How many records `text/search` would find. */
  "text/count": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** What a person typed, at most 16384 characters. Words between double quotes must be adjacent. */
      query: string;
      /** Whether a record needs `all` the words, the default, or `any` of them. */
      mode?: "all" | "any";
      /** The last word may be unfinished, unless a space follows it. */
      prefix?: boolean;
      /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
      where?: Filter;
      /** Reads `-word`, `-"a phrase"`, `one OR other`, `word*` and `field:word` in the query. */
      operators?: boolean;
      /** Searches only these of the index's fields. */
      fields?: string[];
      /** Also finds words of four or more letters that are one typo away. Such hits come after the others. */
      typos?: boolean;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: number;
  };
  /** Creates a vector index, and builds it from the records. */
  "vector/create": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** A JSON record file, and the field that holds each record's vector. That file keeps the index in step. */
      source: VectorSource;
      /** How many numbers each vector has. */
      dimensions: number;
      /** What a score is: the `cosine`, by default; the `dot` product; or for `l2`, minus the distance. */
      metric?: "cosine" | "dot" | "l2";
      /** Accept an existing file with these settings. */
      ifMissing?: boolean;
      /** Report `$/progress` under this token. */
      workDoneToken?: number | string;
    };
    result: VectorInfo;
  };
  /** The vector index's settings, and how many records have a vector. */
  "vector/info": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: VectorInfo;
  };
  /** The records with the nearest vectors, best first, and then by id. The answer is exact. */
  "vector/search": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Numbers, or `{$float32}` with little-endian floats in base64. */
      vector: number[] | PackedVector;
      /** Maps fields (dotted paths, or `$rid`) to matches, or to the values they must equal. All must hold. */
      where?: Filter;
      /** Answer only these fields of each record, nested as they are stored. */
      select?: string[];
      /** Adds related records to each entry, under these names. */
      include?: Record<string, Include>;
      /** How many results at most. */
      limit?: number;
      /** How many results to skip. */
      offset?: number;
      /** A vector that scores lower is no hit. */
      minScore?: number;
      /** At most `limit` results with the same value of `field`. Records that lack the field are not limited. */
      per?: Per;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: VectorHit[];
  };
  /** The store's files, by name. */
  "store/list": {
    params: {
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: ListedFile[];
  };
  /** Deletes a file of any kind, even a damaged one. A record file that has indexes needs `withIndexes`. */
  "store/deleteFile": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Also delete the indexes that are bound to the file. */
      withIndexes?: boolean;
    };
    result: null;
  };
  /** Builds an index again from its records, or all the indexes of a record file. They may be damaged. */
  "store/reindex": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Report `$/progress` under this token. */
      workDoneToken?: number | string;
    };
    result: Reindexing;
  };
  /** Runs calls that read or write data, and `vfile/define`, `text/create`, `vector/create` and `store/reindex`, as one atomic change. Answers their results. */
  "store/batch": {
    params: {
      calls: BatchCall[];
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: unknown[];
  };
  /** Counters of the cache, the log and the connections. */
  "store/stats": {
    params: Record<string, never>;
    result: StoreStats;
  };
  /** Moves the log's commits into the data files. */
  "store/checkpoint": {
    params: Record<string, never>;
    result: null;
  };
  /** Reads one file, or the whole store, from disk and checks its checksums, structure and bound indexes. */
  "store/verify": {
    params: {
      /** The file's name in the store. */
      file?: string;
      /** Read as of this snapshot. */
      snapshot?: number;
      /** Report `$/progress` under this token. */
      workDoneToken?: number | string;
    };
    result: Verification;
  };
  /** Rewrites one file, or each in turn, without free space. Reads go on meanwhile, and writes wait. */
  "store/compact": {
    params: {
      /** The file's name in the store. */
      file?: string;
      /** Report `$/progress` under this token. */
      workDoneToken?: number | string;
    };
    result: Compaction;
  };
  /** Writes a consistent, compact copy of the store into a missing or empty directory, while writes go on. */
  "store/backup": {
    params: {
      directory: string;
      /** Read as of this snapshot. */
      snapshot?: number;
      /** Report `$/progress` under this token. */
      workDoneToken?: number | string;
    };
    result: null;
  };
  /** Accepts that a damaged log lost a file's last commits, and opens the file as it was before them. */
  "store/salvage": {
    params: {
      /** The file's name in the store. */
      file: string;
    };
    result: null;
  };
  /** The shape and fill of a file's trees. */
  "store/inspect": {
    params: {
      /** The file's name in the store. */
      file: string;
      /** Read as of this snapshot. */
      snapshot?: number;
    };
    result: FileShape;
  };
  /** Asks for `store/didChange` after commits to these files, which need not exist yet. No files means all. */
  "store/watch": {
    params: {
      files?: string[];
    };
    result: number;
  };
  /** Ends a watch. */
  "store/unwatch": {
    params: {
      watch: number;
    };
    result: null;
  };
  /** Makes this connection's calls up to the commit one atomic change, which may create and delete files too. */
  "transaction/begin": {
    params: {
      /** You send on without waiting for the answer. If the begin fails, every write is refused until the next commit, rollback or begin. */
      pipelined?: boolean;
    };
    result: null;
  };
  /** Keeps the transaction's writes. The transaction is over even if this fails. */
  "transaction/commit": {
    params: Record<string, never>;
    result: null;
  };
  /** Drops the transaction's writes. The transaction is over even if this fails. */
  "transaction/rollback": {
    params: Record<string, never>;
    result: null;
  };
  /** Keeps all files readable as of the last commit. */
  "snapshot/open": {
    params: Record<string, never>;
    result: number;
  };
  /** Ends a snapshot and its cursors, and frees the space it held back. */
  "snapshot/close": {
    params: {
      snapshot: number;
    };
    result: null;
  };
}

export interface Notifications {
  /** Optional, and has no effect. */
  initialized: Record<string, never>;
  /** Ends the process, with status 0 after `shutdown` and 1 otherwise. */
  exit: Record<string, never>;
  /** Stops a waiting or long call, which then answers `RequestCancelled`. A finished call keeps its answer. */
  "$/cancelRequest": {
    id: number | string;
  };
  /** LSP work-done progress for a call that gave a `workDoneToken`. */
  "$/progress": {
    token: number | string;
    value: Progress;
  };
  /** Commits changed, created or deleted these watched files. Commits close in time share one notification. */
  "store/didChange": {
    watch: number;
    files: string[];
  };
}

export type MethodName = keyof Methods;
export type Params<Name extends MethodName> = Methods[Name]["params"];
export type Result<Name extends MethodName> = Methods[Name]["result"];
