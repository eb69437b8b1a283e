// defined-types.test.ts compiles this. A line with an `error:` comment must fail with that text, and no other may fail.

import type { DefinedFile, Field, FileKind, FilterOf, RecordFile, Replaced, Store, SubqueryOf } from "sectord";

interface Sym {
  id: string;
  path: string;
  line: number;
  kind: "class" | "function";
  tags?: string[];
  range: { start: { line: number; column: number } };
  uses?: { path: string; count: number }[];
  extra?: Record<string, unknown>;
  embedding?: Float32Array;
}

interface Call {
  from: string;
  to: string;
}

type Same<Left, Right> = [Left, Right] extends [Right, Left] ? (0 extends 1 & Left ? false : true) : false;
declare function typeOf<Actual>(value: Actual): { is<Expected>(proof: Same<Actual, Expected>): void };
declare const store: Store;

const calls = await store.define<Call>("calls", { key: ["from", "to"] });
const symbols = await store.define<Sym>("symbols", {
  key: "id",
  indexes: ["range.start.line", { fields: ["path", "line"] }, { field: "tags", ignoreCase: true }],
  text: { fields: ["path"], language: "english" },
  vector: { field: "embedding", dimensions: 2 },
  version: 2,
});

// The declaration
typeOf(await store.file<Sym>("symbols")).is<DefinedFile<Sym>>(true);
typeOf(await symbols.deleteByKey("a")).is<boolean>(true);
store.define<Sym>("s", { key: "idd" }); // error: "idd"
store.define<Sym>("s", { indexes: ["range.strt.line"] }); // error: "range.strt.line"
store.define<Sym>("s", { indexes: [{ fields: ["path", "lnie"] }] }); // error: "lnie"
store.define<Sym>("s", { text: { fields: ["pth"] } }); // error: Did you mean '"path"'?
store.define<Sym>("s", { vector: { field: "embeding", dimensions: 2 } }); // error: Did you mean '"embedding"'?
store.define<Sym>("s", { indices: [] }); // error: 'indices' does not exist
typeOf(await store.define("untyped", { key: "any.thing" })).is<DefinedFile<unknown>>(true);

// A subquery
const called: SubqueryOf<Call> = { file: calls.file, field: "to", where: { from: "main" }, repeat: { on: "from" } };
symbols.deleteWhere({ $not: { id: { in: called } } });
({ ...called, field: "too" }) satisfies SubqueryOf<Call>; // error: "too"
({ ...called, where: { form: "main" } }) satisfies SubqueryOf<Call>; // error: 'form' does not exist

// where
const where: FilterOf<Sym> = { kind: "class", line: { gt: 1 }, tags: { in: ["a"] }, "uses.count": 2, $rid: 1 };
symbols.count({ where: { $or: [where, { $not: { range: {} } }], "extra.any.thing": true, path: { glob: "*.c" } } });
symbols.count({ where: { kind: { ge: "d" }, id: { in: { file: "calls", field: "to", where: { from: "main" } } } } });
calls.count({ where: { to: { in: { file: symbols.file, field: "id", where } } } });
symbols.count({ where: { pth: "a" } }); // error: Did you mean to write 'path'?
symbols.count({ where: { line: 1, "range.start.lin": 1 } }); // error: range.start.lin
symbols.query({ where: { line: { eq: "12" } } }); // error: 'string' is not assignable to type 'number'
symbols.query({ where: { line: "12" } }); // error: is not assignable
symbols.query({ where: { line: { startsWith: "1" } } }); // error: 'startsWith' does not exist
symbols.query({ where: { kind: "clas" } }); // error: Did you mean '"class"'?
symbols.query({ where: { kind: { in: ["class", "method"] } } }); // error: "method"
symbols.query({ where: { $or: [{ line: 1 }, { lne: 2 }] } }); // error: 'lne' does not exist
symbols.deleteWhere({ $not: { pth: { eq: "a" } } }); // error: Did you mean to write 'path'?
symbols.entries({ where: { pth: "a" } }); // error: Did you mean to write 'path'?
symbols.search("a", { where: { pth: "a" } }); // error: Did you mean to write 'path'?
symbols.nearest([1, 0], { where: { pth: "a" } }); // error: Did you mean to write 'path'?

// Steering
symbols.search("a", { similar: { vector: [1, 0], weight: 0.3, minScore: 0 }, per: { field: "path", limit: 2 } });
symbols.nearest([1, 0], { per: { field: "pth", limit: 2 } }); // error: "pth"
symbols.fuzzy("path", "a", { boost: [{ where: { pth: "a" }, by: 2 }] }); // error: Did you mean to write 'path'?
symbols.group("kind", { totals: { files: { distinct: "pth" } } }); // error: "pth"
typeOf((await symbols.group("kind", { totals: { files: { distinct: "path" } } }))[0].totals.files).is<number>(true);

// orderBy, select and fuzzy
symbols.query({ orderBy: ["$rid", { field: "path", numeric: true }], limit: Number.POSITIVE_INFINITY });
symbols.query({ orderBy: "pth" }); // error: "pth"
symbols.query({ orderBy: { field: "pth" } }); // error: "pth"
symbols.query({ select: ["line", "pth"] }); // error: "pth"
symbols.fuzzy("pth", "a"); // error: "pth"
symbols.search("a", { fields: ["pth"] }); // error: "pth"
typeOf((await symbols.query())[0].record).is<Sym>(true);
typeOf(await symbols.get("a")).is<Sym | null>(true);
const [{ record: part }] = await symbols.query({ select: ["path", "range.start.line", "uses.count"] });
typeOf(part).is<{ path: string; range: { start: { line: number } }; uses?: { count: number }[] }>(true);
part.line; // error: Property 'line' does not exist
typeOf((await symbols.search("a", { select: ["id"], similar: [1, 0] }))[0].record).is<{ id: string }>(true);
typeOf((await symbols.nearest(Float32Array.of(1, 0), { select: ["id"] }))[0].record).is<{ id: string }>(true);
for await (const { record } of symbols.entries({ select: ["line"] })) typeOf(record).is<{ line: number }>(true);
declare const chosen: Field<Sym>[];
typeOf((await symbols.query({ select: chosen }))[0].record.line).is<number | undefined>(true);

// Writing
symbols.put([{ id: "a", line: 2 }], { merge: true });
symbols.put([{ id: "a", line: 2 }]); // error: is missing the following properties
symbols.put([], { key: "pth" }); // error: "pth"
typeOf(
  await symbols.replaceWhere({ path: "a" }, [{ id: "a", line: 2 }], { key: ["id", "line"], merge: true }),
).is<Replaced>(true);
typeOf((await symbols.replaceWhere(where, [])).rids).is<number[]>(true);
symbols.replaceWhere(where, [{ id: "a", line: 2 }]); // error: is missing the following properties
symbols.replaceWhere(where, [{ line: "2" }], { merge: true }); // error: 'string' is not assignable to type 'number'
symbols.replaceWhere({ pth: "a" }, []); // error: Did you mean to write 'path'?
symbols.replaceWhere(where, [], { key: "pth" }); // error: "pth"
symbols.updateWhere(where, { set: { "range.start.line": 1, tags: [] }, unset: ["extra"], add: { line: 1 } });
symbols.updateWhere(where, { set: { pth: "a" } }); // error: Did you mean to write 'path'?
symbols.updateWhere(where, { set: { kind: "method" } }); // error: "method"
symbols.updateWhere(where, { unset: ["tag"] }); // error: "tag"
symbols.updateWhere(where, { add: { path: 1 } }); // error: 'path' does not exist

// Groups
typeOf((await symbols.group("kind"))[0].value).is<Sym["kind"]>(true);
typeOf((await symbols.group(["kind", "line"]))[0].value[1]).is<number | null>(true);
const [all] = await symbols.group(undefined, { totals: { n: { sum: "line" }, last: { max: "path" } }, orderBy: "n" });
typeOf([all.value, all.totals.n, all.totals.last] as const).is<readonly [null, number | null, string | null]>(true);
symbols.group("knd"); // error: "knd"
symbols.group(["kind", "pth"]); // error: "pth"
symbols.group("kind", { totals: { n: { sum: "path" } } }); // error: "path"
symbols.group("kind", { totals: { n: { sum: "line" } }, orderBy: "m" }); // error: "m"

// include
const [{ included }] = await symbols.query({
  include: {
    callers: { file: calls.file, field: "to", from: "id", select: ["from"] },
    callees: { file: calls.file, field: "from", from: "id", where: { to: "exit" }, orderBy: "to" },
    others: { file: "others", field: "any.thing", from: "$rid", where: { a: 1 } },
  },
});
typeOf(included.callers[0].record).is<{ from: string }>(true);
typeOf(included.callees[0].record).is<Call>(true);
typeOf(included.others[0].record).is<unknown>(true);
symbols.query({ include: { a: { file: "calls", field: "to", from: "idd" } } }); // error: "idd"
symbols.query({ include: { a: { file: calls.file, field: "too", from: "id" } } }); // error: "too"
symbols.query({ include: { a: { file: calls.file, field: "to", from: "id", where: { frm: "a" } } } }); // error: 'frm'

// The released functions' files stay loose, and a defined file is one of them.
const loose: RecordFile<Sym> = symbols;
loose.query({ where: { anything: 1, $not: { other: "a" } }, orderBy: "any", select: ["thing"] });
loose.count({ where });
typeOf((await loose.group(["a", "b"]))[0].value[0]).is<string | number | boolean | null>(true);
typeOf((await store.list<FileKind>())[0].kind).is<FileKind>(true);
export function countOf<Value>(file: DefinedFile<Value>, filter: FilterOf<Value>): Promise<number> {
  return file.count({ where: filter });
}

// Recursive types, and unions
interface Tree {
  name: string;
  range: Sym["range"];
  parent?: Tree;
  children: Tree[];
}
const trees = await store.define<Tree>("trees", { indexes: ["children.range.start.line"] });
trees.count({ where: { "parent.name": "a", "children.children.children.name": "b" } });
trees.count({ where: { "parent.nme": "a" } }); // error: parent.nme

type Digit = 0 | 1 | 2 | 3 | 4 | 5;
type Syntax = { [Kind in `${Digit}${Digit}`]: SyntaxNode<Kind> }[`${Digit}${Digit}`];
type SyntaxNode<Kind extends string> = { kind: Kind } & { [Name in `child${Kind}` | `part${Digit}`]: Syntax[] };
const syntax = await store.define<Syntax>("syntax");
syntax.count({ where: { kind: "12", "child12.kind": "34", "part1.part2.part3.kind": "00" } });
syntax.count({ where: { kind: "99" } }); // error: "99"

type Web = { name: string } & { [Name in `link${Digit}${Digit}`]: Web };
(await store.define<Web>("web")).count({ where: { "link00.name": "a", "link00.link55.link11.name": "b" } });

type Json = string | number | Json[] | { [name: string]: Json };
(await store.define<{ id: string; body: Json }>("documents")).count({ where: { "body.a.b": 1, body: "text" } });

// Grep, and text searches in a where
store.define<Sym>("s", { trigrams: ["pth"] }); // error: Did you mean '"path"'?
const [grepped] = await calls.grep("from", "a", { regex: true, where: { to: { regex: "^b" } } });
typeOf(grepped.record).is<{ to: string }>(true);
typeOf((await calls.grep("from", "a", { select: ["from"], after: grepped }))[0].record).is<{ from: string }>(true);
calls.grep("form", "a"); // error: "form"
symbols.count({ where: { $text: { query: "a", mode: "any", fields: ["path"], where: { line: 1 } } } });
symbols.count({ where: { $text: { query: "a", fields: ["pth"] } } }); // error: "pth"
store.call("vfile/count", { file: "s", where: { $text: { query: "a" } } });
