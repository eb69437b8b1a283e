// The packed extension in a real editor. .ci/check-vscode runs this. Each test goes on from the one before.

import assert from "node:assert/strict";
import { globSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test as independentTest } from "node:test";
import { open } from "../../dist/index.mjs";
import { startEditor } from "./editor.mjs";
import { eventually, isRunning } from "./waiting.mjs";

const SOURCES = {
  "main.c": "int main(void) {\n  return read_file(0);\n}\n",
  "files.c": "#include <stdio.h>\n\n// Reads.\nint read_file(char *path) { return 1 / 1; }\n\nint getFileName(void);\n",
  "shapes.c": "struct circle {\n  int area;\n};\nstruct square {\n  int area;\n};\n",
};
const TAGS = [
  "!_TAG_FILE_SORTED\t1\t/0=unsorted, 1=sorted, 2=foldcase/",
  'area\tshapes.c\t/^  int area;$/;"\tmember\tline:2\tstruct:circle',
  'area\tshapes.c\t/^  int area;$/;"\tmember\tline:5\tstruct:square',
  'getFileName\tfiles.c\t6;"\tp',
  'read_file\tfiles.c\t/^int read_file(char *path) { return 1 \\/ 1; }$/;"\tf\ttyperef:typename:int',
  `${"x".repeat(2000)}\tfiles.c\t1`,
  ...Array.from({ length: 5000 }, (_, n) => `other${n}\tfiles.c\t1`),
];

const scratch = mkdtempSync(join(tmpdir(), "editor-"));
const folder = join(scratch, "project");
mkdirSync(folder);
for (const [name, text] of Object.entries(SOURCES)) writeFileSync(join(folder, name), text);

function writeTags(...moreNames) {
  const lines = [...TAGS, ...moreNames.flat().map((name) => `${name}\tmain.c\t1`), ""];
  writeFileSync(join(folder, "tags"), lines.join("\n"));
}
writeTags();

// Removing a workspace's first folder restarts its extensions, so an empty one stands first.
mkdirSync(join(scratch, "empty"));
const workspace = join(scratch, "both.code-workspace");
const listFolders = (...paths) =>
  writeFileSync(workspace, JSON.stringify({ folders: paths.map((path) => ({ path })) }));

const editor = await startEditor(join(scratch, "data"), process.argv[2]);
after(() => editor.stop());
const first = await editor.openWindow(folder);
let second;
let third;

const logged = (pattern) => editor.logLines("Tags").filter((line) => pattern.test(line)).length;

const storeDirectories = () => globSync(join(scratch, "data/User/**/sectord.sectord-tags/*"));

async function withStore(work) {
  await using store = await open(storeDirectories()[0]);
  return await work(store);
}

const ownerProcess = () => withStore(async (store) => (await store.stats()).ownerProcessId);
const parentOf = (processId) => Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${processId}/status`, "utf8"))[1]);

async function kill(processId) {
  process.kill(processId, "SIGKILL");
  await eventually(() => assert.ok(!isRunning(processId)));
}

const extensionHosts = () =>
  globSync("/proc/[0-9]*/cmdline")
    .filter((path) => readFileSync(path, "utf8").includes("--type=extensionHost"))
    .map((path) => Number(path.split("/")[2]));

async function whilePaused(processId, work) {
  process.kill(processId, "SIGSTOP");
  try {
    return await work();
  } finally {
    process.kill(processId, "SIGCONT");
  }
}

/** Enough that a load is still running when the test has seen it start. */
const FILLER = Array.from({ length: 300_000 }, (_, n) => `z${n}`);

async function startLongLoad(window, name) {
  // A new window's file watcher may still be starting.
  await eventually(async () => {
    writeTags(FILLER, name);
    await eventually(() => window.expectStatus(/Loading tags: \d+%/, true), 10_000);
  });
}

let hasFailed = false;

function test(name, run) {
  independentTest(name, async (context) => {
    if (hasFailed) return context.skip("An earlier test failed.");
    hasFailed = true;
    await run();
    hasFailed = false;
  });
}

test("a fuzzy search finds a symbol, and jumps to it", async () => {
  await first.expectSymbols("gFN", ["getFileName", "files.c"]);
  await first.expectSymbols("rdfile", ["read_file", "files.c"]);
  await first.press("Enter");
  await first.expectCursor("files.c", 4, 5);
});

test("more words narrow the name, or else the scope", async () => {
  await first.expectSymbols("get name", ["getFileName", "files.c"]);
  await first.expectSymbols("area squ", ["area", "square • shapes.c"]);
  await first.press("Enter");
  await first.expectCursor("shapes.c", 5, 7);
});

test("Go to Definition goes to the tag of the word at the cursor", async () => {
  await first.goTo("main.c", 2, 12);
  await first.press("F12");
  await first.expectCursor("files.c", 4, 5);
});

test("when its daemon dies, the extension opens the store again", async () => {
  await eventually(() => assert.equal(logged(/Loaded 5005 tags/), 1));
  await kill(await ownerProcess());
  await first.expectSymbols("gFN", ["getFileName", "files.c"]);
});

test("a second window on the folder searches the same store, and loads nothing", async () => {
  second = await editor.openWindow(folder);
  await second.expectSymbols("rdfile", ["read_file", "files.c"]);
  assert.equal(storeDirectories().length, 1);
  assert.equal(logged(/Loaded/), 1);
});

test("when the tags change, both windows show progress and still search, and only one loads them", async () => {
  await withStore((store) =>
    store.transaction(async () => {
      // A new window's file watcher may still be starting.
      await eventually(async () => {
        writeTags("brand_new");
        for (const window of [first, second]) await eventually(() => window.expectStatus("Loading tags", true), 5000);
      });
      await first.expectSymbols("rdfile", ["read_file", "files.c"]);
    }),
  );
  for (const window of [first, second]) {
    await eventually(() => window.expectStatus("Loading tags", false));
    await window.expectSymbols("brnew", ["brand_new", "main.c"]);
  }
  await eventually(() => assert.deepEqual([logged(/Loaded 5006/), logged(/Loaded/), logged(/Another/)], [1, 2, 1]));
});

test("when the owner's window is killed, the other takes the store over and follows the tags", async () => {
  const owner = await ownerProcess();
  await kill(parentOf(owner));
  await first.page.close();
  await eventually(() => assert.ok(!isRunning(owner)));
  await second.expectSymbols("gFN", ["getFileName", "files.c"]);
  writeTags("after_takeover");
  await second.expectSymbols("aftake", ["after_takeover", "main.c"]);
  await withStore(async (store) => assert.deepEqual((await store.verify()).problems, []));
});

test("when the tags file is deleted, its symbols go", async () => {
  rmSync(join(folder, "tags"));
  await eventually(() => assert.ok(logged(/Loaded 0 tags/)));
  await second.expectSymbols("gFN", ["No matching workspace symbols"]);
});

test("when the owner's window closes in the middle of another's load, that one loads again", async () => {
  writeTags("before_closing");
  await second.expectSymbols("beclos", ["before_closing", "main.c"]);
  const owner = await ownerProcess();
  listFolders("empty", "project");
  third = await editor.openWindow(workspace, "workspace");
  await third.expectSymbols("beclos", ["before_closing", "project • main.c"]);
  const [loader] = extensionHosts().filter((host) => host !== parentOf(owner));

  await whilePaused(parentOf(owner), () => startLongLoad(third, "after_closing"));
  await whilePaused(loader, async () => {
    await second.close();
    await eventually(() => assert.ok(!isRunning(owner)));
  });
  await third.expectSymbols("afclos", ["after_closing", "project • main.c"]);
  assert.ok(logged(/Loading again/));
});

test("when a folder is removed in the middle of its load, the store is left free and as it was", async () => {
  const [owner, loads] = [await ownerProcess(), logged(/Loaded/)];
  await startLongLoad(third, "after_removal");
  await whilePaused(owner, async () => {
    listFolders("empty");
    await third.expectInExplorer("project", false);
  });
  await eventually(() => third.expectStatus("Loading tags", false));
  await eventually(() => assert.ok(!isRunning(owner)));
  const hasTag = async (transaction, name) =>
    (await (await transaction.openRecordFile("tags")).count({ where: { name: { eq: name } } })) > 0;
  await withStore((store) =>
    store.transaction(async (transaction) => {
      assert.ok(await hasTag(transaction, "after_closing"));
      assert.ok(!(await hasTag(transaction, "after_removal")));
    }),
  );
  assert.equal(logged(/Loaded/), loads);

  writeTags("after_return");
  listFolders("empty", "project");
  await third.expectSymbols("afret", ["after_return", "project • main.c"]);
});
