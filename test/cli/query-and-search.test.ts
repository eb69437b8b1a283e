import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { readPages } from "../../src/cli/access/pages.ts";
import { jsonLine } from "../../src/cli/export/json.ts";
import { runQuery } from "../../src/cli/query/query.ts";
import { search } from "../../src/cli/search/search.ts";
import { drawGrid, gridOf } from "../../src/cli/terminal/record-table.ts";
import { storeWith, succeed, toLines } from "./command.ts";
import { openStoreWith } from "./open-store.ts";

const RECORDS = [
  { name: "readFile", kind: "f", at: { line: 30 }, price: 4, doc: "Opens a file\nand reads it." },
  { name: "😀\tread_dir", kind: "f", at: { line: 10 }, price: 12, doc: "Lists a folder." },
  { name: "Éclair", kind: "c", at: { line: 20 }, price: 12 },
  { name: "echo", kind: "v", at: { line: 5 }, price: 1, doc: "Prints the file name." },
];

const connection = openStoreWith(RECORDS);
beforeAll(async () => {
  await connection.call("index/create", { file: "names", source: { file: "t", field: "name" } });
  await connection.call("index/create", { file: "both", source: { file: "t", fields: ["kind", "price"] } });
  await connection.call("text/create", { file: "docs", source: { file: "t", fields: ["doc"] } });
});

async function query(options, file = "t") {
  let text = "";
  const print = async (piece) => {
    text += piece;
  };
  const snapshot = await connection.call("snapshot/open", {});
  const remarks = await runQuery(connection, { file, snapshot }, { offset: 0, ...options }, print);
  return { lines: text.trimEnd().split("\n"), remarks: remarks.join("\n") };
}

const entries = async (options, file) => JSON.parse((await query({ json: true, ...options }, file)).lines[0]);

describe("query", () => {
  test.each([
    [{ where: ["kind in c,v"] }, [3, 4]],
    [{ where: ["name^=ec"], ignoreCase: true, ignoreAccents: true }, [3, 4]],
    [{ orderBy: ["price:desc,at.line"] }, [2, 3, 1, 4]],
    [{ orderBy: ["name:ignore-case:ignore-accents"] }, [4, 3, 1, 2]],
    [{ after: "2" }, [3, 4]],
    [{ after: "2", orderBy: ["at.line"] }, [3, 1]],
    [{ after: '{"rid": 9, "record": {"price": 4}}', orderBy: ["price"] }, [2, 3]],
    [{ where: ["rid=1"] }, [1]],
    [{ where: ["rid>1", "rid<=3"], reverse: true }, [3, 2]],
    [{ where: ["rid in 1,2,4", "kind=f"], orderBy: ["at.line"], offset: 1 }, [1]],
    [{ where: ["rid!=2"], limit: 2 }, [1, 3]],
    [{ where: ["rid in ()"] }, []],
    [{ where: ['{"$or": [{"rid": 1}, {"$not": {"rid": {"lt": 4}}}], "price": {"lt": 9}}'] }, [1, 4]],
  ])("%j finds %j", async (options, rids) => {
    expect((await entries(options)).map((entry) => entry.rid)).toEqual(rids);
  });

  test("--select and --group-by choose the columns", async () => {
    expect(await query({ select: ["at.line,KIND"], orderBy: ["price"], limit: 1 })).toEqual({
      lines: ["rid  at.line  kind", "---  -------  ----", "  4        5  v"],
      remarks: expect.stringMatching(/--after 4/),
    });
    const { lines } = await query({ groupBy: ["kind"], where: ["price>1"] });
    expect(lines).toEqual(["kind  count", "----  -----", "c         1", "f         2"]);
  });

  test.each([
    [{ count: true, where: ["kind=f"] }, ["2"]],
    [{ count: true, where: ["rid>1", "doc is not null"] }, ["2"]],
    [{ count: true, where: ["kind=x"] }, ["0"]],
    [{ format: "jsonl", where: ["doc is null"] }, [JSON.stringify(RECORDS[2])]],
    [{ format: "jsonl", select: ["kind"], ids: true, limit: 1 }, ['{"rid":1,"record":{"kind":"f"}}']],
    [{ format: "csv", select: ["at.line,kind"], where: ["price<5"] }, ["at.line,kind", "30,f", "5,v"]],
    [{ format: "csv", select: ["rid,kind"], where: ["price<0"] }, ["rid,kind"]],
    [
      { format: "csv", offset: 2 },
      ["name,kind,at,price,doc", 'Éclair,c,"{""line"":20}",12,', 'echo,v,"{""line"":5}",1,Prints the file name.'],
    ],
    [{ format: "csv", groupBy: ["kind"], orderBy: ["count:desc"], limit: 1 }, ["kind,count", "f,2"]],
    [
      { format: "csv", groupBy: ["price,doc"], where: ["price>5"] },
      ["price,doc,count", "12,,1", "12,Lists a folder.,1"],
    ],
    [
      { format: "csv", groupBy: ["kind"], sum: ["price"], max: ["at.line"], orderBy: ["-sum_price"] },
      ["kind,count,sum_price,max_at.line", "f,2,16,30", "c,1,12,20", "v,1,1,5"],
    ],
    [{ format: "jsonl", avg: ["PRICE"], min: ["name"] }, ['{"count":4,"avg_price":7.25,"min_name":"echo"}']],
  ])("%j prints %j", async (options, lines) => {
    expect(await query(options)).toEqual({ lines, remarks: "" });
  });

  test("an index's pairs can be counted", async () => {
    expect((await query({ count: true, where: ["value^=ec"] }, "names")).lines).toEqual(["1"]);
  });

  test.each([
    [{ groupBy: ["doc"] }, /^Left out 1 record .*"doc".*--where 'doc is null'/],
    [{ groupBy: ["at"], where: ["kind=f"] }, /Left out 2 records/],
    [{ sum: ["name"] }, /"name" holds text/],
    [{ sum: ["cost"] }, /No record has a field "cost"/],
    [{ where: ["doc=null"] }, /FIELD is null/],
  ])("%j comes with a remark", async (options, remark) => {
    expect((await query(options)).remarks).toMatch(remark);
  });

  test("only a table and --json stop at 1,000 rows", async () => {
    await connection.call("vfile/create", { file: "many", encoding: "json" });
    await connection.call("vfile/append", { file: "many", records: Array.from({ length: 1001 }, (_, n) => ({ n })) });
    expect((await query({ format: "csv" }, "many")).lines).toHaveLength(1002);
    expect((await query({}, "many")).remarks).toMatch(/Stopped after 1,000 rows/);
  });

  test("compound indexes and those of any value can be queried", async () => {
    expect(await entries({ where: ['value=["f", 12]'] }, "both")).toEqual([{ lr: 2, value: ["f", 12] }]);
    expect(await entries({ where: ["value^=ec"] }, "names")).toEqual([{ lr: 4, value: "echo" }]);
  });

  test.each(["price>$10", "price>10,5", "price!=4€"])("%s is told that the field holds numbers", async (condition) => {
    expect((await query({ where: [condition] })).remarks).toMatch(/"price" holds numbers, but ".*" was taken as text/);
  });

  test.each([
    [{ where: ["rid=x"] }, "t"],
    [{ after: "9", orderBy: ["price"] }, "t"],
    [{ groupBy: ["value"] }, "names"],
    [{ groupBy: ["kind"], orderBy: ["price"] }, "t"],
    [{ groupBy: ["kind", "price"], orderBy: ["kind,-price"] }, "t"],
    [{}, "docs"],
  ])("%j on %s is a usage error", async (options, file) => {
    await expect(query(options, file)).rejects.toMatchObject({ name: "UsageError" });
  });

  test("a file of text records is read in pages too", async () => {
    const records = Array.from({ length: 10_040 }, (_, at) => `line ${at}`);
    await connection.call("vfile/create", { file: "plain", encoding: "text" });
    await connection.call("vfile/append", { file: "plain", records });
    const read = [];
    for await (const page of readPages(connection, "vfile/query", { file: "plain" }))
      read.push(...page.map((entry) => entry.record));
    expect(read).toEqual(records);
    expect(await entries({ where: ["rid=40"] }, "plain")).toEqual([{ rid: 40, record: "line 39" }]);
  });

  test("so are pairs, keys and groups", async () => {
    const names = Array.from({ length: 7 }, (_, at) => `name ${at}`);
    await connection.call("vfile/create", { file: "listed", encoding: "json" });
    await connection.call("vfile/append", { file: "listed", records: names.map((name) => ({ name })) });
    await connection.call("index/create", { file: "listed-names", source: { file: "listed", field: "name" } });
    await connection.call("key/create", { file: "listed-keys", recsPerKey: "many" });
    for (const key of names) await connection.call("key/insert", { file: "listed-keys", key });
    for (const [method, params] of [
      ["index/scan", { file: "listed-names" }],
      ["key/scan", { file: "listed-keys" }],
      ["vfile/group", { file: "listed", by: "name" }],
    ]) {
      const read = [];
      for await (const page of readPages(connection, method, { ...params, pageLimit: 1 })) read.push(...page);
      expect(read.map(({ key, value }) => key ?? value)).toEqual(names);
    }
  });
});

describe("search", () => {
  test.each([
    ["t", "rdfl", { field: "NAME" }, [{ rid: 1 }]],
    ["t", "read", { field: "name", where: ["price>5"] }, [{ rid: 2 }]],
    ["names", "ecl", {}, [{ value: "Éclair", count: 1 }]],
    ["docs", "reads file", {}, [{ rid: 1 }]],
    ["names", "ecl", { select: ["kind"] }, [{ records: [{ rid: 3, record: { kind: "c" } }] }]],
    ["names", "read", { where: ["price>5"] }, [{ rid: 2 }]],
    ["names", "raedfile", { typos: true }, [{ value: "readFile" }]],
    ["t", "fodler", { typos: true }, [{ rid: 2 }]],
    ["t", "file -opens", { operators: true, fields: ["DOC"] }, [{ rid: 4 }]],
    ["t", "file", { orderBy: ["price:desc"] }, [{ rid: 1 }, { rid: 4 }]],
    ["t", "file", { orderBy: ["price"] }, [{ rid: 4 }, { rid: 1 }]],
    ["t", "fol", { prefix: true }, [{ rid: 2 }]],
    ["t", "folder prints", { any: true, where: ["kind=v"] }, [{ rid: 4 }]],
  ])("%s for %j with %j", async (name, typed, options, hits) => {
    expect((await search(connection, name, typed, options)).hits).toMatchObject(hits);
  });

  test("a hit in an index shows the records that hold it", async () => {
    await connection.call("vfile/create", { file: "uses", encoding: "json" });
    const records = Array.from({ length: 7 }, (_, line) => ({ name: "open", line }));
    await connection.call("vfile/append", { file: "uses", records });
    await connection.call("index/create", { file: "used", source: { file: "uses", field: "name" } });
    const { lines } = await search(connection, "used", "opn", {});
    expect([lines[0], ...lines.slice(-2)]).toEqual(["rid  name  line", "  5  open     4", "2 more records with open"]);
  });

  test.each([
    ["t", {}, '"docs", a text index of "doc"'],
    ["t", { field: "kind" }, 'the field "kind" of "t", fuzzily'],
    ["names", {}, '"names", an index of "name"'],
  ])("a search of %s with %j says what it searched", async (name, options, searched) => {
    expect(await search(connection, name, "qqq", options)).toMatchObject({ hits: [], searched });
  });

  test("a search of a file with two text indexes names them, since it uses neither", async () => {
    await connection.call("vfile/create", { file: "twice", encoding: "json" });
    await connection.call("vfile/append", { file: "twice", records: [{ name: "bolt", doc: "walking" }] });
    for (const file of ["one", "two"])
      await connection.call("text/create", { file, source: { file: "twice", fields: ["doc"] } });
    const hints = [expect.stringMatching(/text indexes: "one".* "two"/)];
    expect(await search(connection, "twice", "walking", {})).toMatchObject({ hits: [], hints });
    expect(await search(connection, "twice", "walking", { field: "name" })).toMatchObject({ hints: [] });
    await connection.call("vfile/restore", { file: "twice", rid: 1, record: { title: "bolt", doc: "walking" } });
    await expect(search(connection, "twice", "walking", {})).rejects.toThrow(/--field.*text indexes: "one"/);
  });

  test("a terminal gets the matches in colour, beside emoji and control characters", async () => {
    const { isTTY } = process.stdout;
    process.stdout.isTTY = true;
    vi.stubEnv("NO_COLOR", "").stubEnv("TERM", "xterm");
    onTestFinished(() => {
      process.stdout.isTTY = isTTY;
      vi.unstubAllEnvs();
    });
    const marked = async (...args) =>
      (await search(connection, ...args)).lines.map((line) =>
        line.replaceAll("\x1b[1;31m", "<").replaceAll("\x1b[m", ">"),
      );
    expect((await marked("t", "dir", { field: "name", select: ["kind"] })).at(-1)).toBe("  2  😀\\tread_<dir>  f");
    expect(await marked("docs", "reads", { select: ["name"] })).toEqual([
      "rid: 1  name: readFile",
      expect.stringMatching(/^ {4}Opens a file and <reads> it/),
    ]);
  });
});

test("columns named by years stay behind their labels", () => {
  const record = { region: "north", 2030: 1, 2031: 2 };
  expect(drawGrid(gridOf([{ rid: 1, record }]))[0]).toBe("rid  region  2030  2031");
  expect(jsonLine(record)).toBe('{"region":"north","2030":1,"2031":2}');
});

test("a table sums up binary values and long lists of numbers", () => {
  const record = { a: { $bytes: "AAAA" }, b: [{ $float32: "AACAPw==" }], c: Array(40).fill(1), d: { $bytes: "no!" } };
  expect(drawGrid(gridOf([{ rid: 1, record }]))[2]).toBe(
    '  1  <3 bytes>  ["<1 float>"]  <40 numbers>  {"$bytes":"no!"}',
  );
});

test("import makes compound and text indexes, which the other commands know", async () => {
  const store = await storeWith(toLines(RECORDS), "--index", "kind,price", "--text", "name,doc", "--tokenizer", "code");
  const commands = [
    ["ls"],
    ["search", "t", "file", "opens", "--select", "kind"],
    ["export", "t.text"],
    ["inspect", "t.text"],
  ];
  const [listed, found, settings, shape] = await Promise.all(
    commands.map(([name, ...rest]) => succeed([name, store, ...rest])),
  );
  expect(listed).toMatch(/t.kind_price +index +4 .*compound values from "kind", "price" in t\nt.text +text .*as code/);
  expect(found).toMatch(/^rid: 1 {2}kind: f\n {4}\w/);
  expect(JSON.parse(settings)).toMatchObject({ source: { file: "t", fields: ["name", "doc"] }, tokenizer: "code" });
  expect(shape).toMatch(/a text index.*\nHolds: words from "name", "doc"/);
});
