import { expect, test } from "vitest";
import { importText, newStorePath, run, storeWith, succeed, toLines } from "./command.ts";

const LONG = `${"x".repeat(1500)} two`;
const FILES = toLines([
  { path: "a.c", text: "one\n\ttwo\nthree\nfour\nfive\nsix Two\r\n" },
  { path: "b.c", text: `twofold \x1b[2J\n${LONG}` },
]);

test("it prints as ripgrep does, and has its exit codes", async () => {
  const store = await storeWith(FILES, "--trigrams", "text");
  const cases = [
    [["two"], 0, `a.c:2:\ttwo\nb.c:1:twofold \\u001b[2J\nb.c:2:${LONG}\n`],
    [["-iwc", "two"], 0, "a.c:2\nb.c:1\n"],
    [["-l", "t.o"], 0, "a.c\nb.c\n"],
    [["-C1", "^(one|three|six)"], 0, "a.c:1:one\na.c-2-\ttwo\na.c:3:three\na.c-4-four\na.c-5-five\na.c:6:six Two\n"],
    [
      ["-C1", "one|six|fold"],
      0,
      `a.c:1:one\na.c-2-\ttwo\n--\na.c-5-five\na.c:6:six Two\n--\nb.c:1:twofold \\u001b[2J\nb.c-2-${LONG}\n`,
    ],
    [
      ["two", "--where", "path=a.c", "--json"],
      0,
      '[{"rid":1,"record":{"path":"a.c"},"line":2,"text":"\\ttwo","ranges":[[1,4]],"path":"a.c"}]\n',
    ],
    [["-F", "t.o"], 1, ""],
    [["("], 2, ""],
    [["-lc", "two"], 2, ""],
    [["two", "--path-field", "name"], 2, ""],
  ];
  for (const [args, status, stdout] of cases) {
    expect(await run(["grep", store, "t", ...args]), args.join(" ")).toMatchObject({ status, stdout });
  }
  expect(await run(["grep", store, "absent", "two"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no file"),
  });
  expect(await run(["grep", store, "t", "two", "--field", "body"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no field "body"'),
  });
  expect(await succeed(["grep", store, "t-trigrams-text", "one"])).toBe("a.c:1:one\n");
});

test("--trigrams finds its field as the other index flags do", async () => {
  expect(await importText(newStorePath(), FILES, "--trigrams", "text")).toMatchObject({ status: 0, stderr: "" });
  expect(await importText(newStorePath(), "path,text\na,b\n", "--trigrams", "body")).toMatchObject({ status: 1 });
});

test("--trigrams adds to a file's declaration, and later imports keep the index current", async () => {
  const store = await storeWith(FILES, "--index", "path");
  const declaration = {
    file: "t",
    key: "path",
    version: 3,
    indexes: [{ field: "n", valueType: "int32" }],
    text: { fields: ["text"], language: "english" },
    vector: { field: "v", dimensions: 2, model: "m" },
  };
  const before = JSON.parse(await succeed(["call", store, "vfile/define", JSON.stringify(declaration)]));
  expect(
    await importText(store, toLines([{ path: "c.c", text: "seven" }]), "--append", "--trigrams", "text"),
  ).toMatchObject({ status: 0 });
  expect(JSON.parse(await succeed(["call", store, "vfile/definition", '{"file": "t"}']))).toEqual({
    ...before,
    recordCount: 3,
    previousVersion: 3,
    indexes: [...before.indexes, "t-trigrams-text"],
  });

  expect(await importText(store, toLines([{ path: "d.c", text: "seven" }]), "--replace")).toMatchObject({ status: 0 });
  expect(await succeed(["grep", store, "t", "seven"])).toBe("d.c:1:seven\n");
  expect(await succeed(["ls", store])).toContain('trigrams from "text" in t');
  await succeed(["verify", store]);
});
