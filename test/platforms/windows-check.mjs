// What Windows does differently. .ci/check-windows runs this under Wine. On Windows itself, after a build:
//   node test/platforms/windows-check.mjs PATH-OF-ANOTHER-NODE.EXE...

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { afterEach, beforeEach, test } from "node:test";
import { fileURLToPath } from "node:url";
import { open } from "../../dist/index.mjs";
import { eventually, isRunning, PATIENCE_MS } from "./waiting.mjs";

const CLIENT = new URL("../../dist/index.mjs", import.meta.url);
const DAEMON = fileURLToPath(new URL("sectord.cjs", CLIENT));
const otherNodes = process.argv.slice(2).map((path) => resolve(path));
assert.equal(process.platform, "win32");
assert.notEqual(otherNodes.length, 0, "Name another version's node.exe.");

let scratch;
let directory;
const stores = [];

beforeEach(() => {
  scratch = mkdtempSync(join(tmpdir(), "sectord-"));
  directory = join(scratch, "störe 一");
});

afterEach(async () => {
  for (const store of stores.splice(0).reverse()) await store.close();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 10 });
});

async function openNotes(options, path = directory) {
  const store = await open(path, options);
  stores.push(store);
  return { store, notes: await store.createRecordFile("notes", { encoding: "json", ifMissing: true }) };
}

const allRecords = async (notes) => (await notes.query({ limit: 1e9 })).map(({ record }) => record);
const ownerOf = async (store) => (await store.stats()).ownerProcessId;
const assertSound = async (store) => assert.deepEqual((await store.verify()).problems, []);

function sectord(args, options) {
  return spawnSync(process.execPath, [DAEMON, ...args], { cwd: scratch, encoding: "utf8", ...options });
}

function outputOf(args, options) {
  const { status, stdout, stderr } = sectord(args, options);
  assert.equal(status, 0, stderr);
  return stdout;
}

/** Keeps 16 appends in flight until `isDone`, calls `disturb` amid them, and sorts what it wrote by the answers. */
async function keepAppending(notes, disturb, isDone) {
  const outcome = { answered: [], failed: [] };
  const deadline = Date.now() + PATIENCE_MS;
  let next = 0;
  const lane = async () => {
    while (!isDone(outcome)) {
      assert.ok(Date.now() < deadline, `Not done, after these failures: ${[...new Set(outcome.failed)]}`);
      const n = next++;
      if (n === 200) disturb();
      await notes.append([{ n }]).then(
        () => outcome.answered.push(n),
        (error) => outcome.failed.push(error.name),
      );
    }
  };
  await Promise.all(Array.from({ length: 16 }, lane));
  return outcome;
}

async function assertKept(notes, { answered, failed }) {
  const kept = (await allRecords(notes)).map(({ n }) => n);
  const distinct = new Set(kept);
  assert.equal(distinct.size, kept.length, "a write was repeated");
  assert.deepEqual(
    answered.filter((n) => !distinct.has(n)),
    [],
    "answered writes were lost",
  );
  assert.ok(kept.length <= answered.length + failed.length);
}

test("the client writes, searches, rolls back, compacts, backs up and opens again", async () => {
  const { store, notes } = await openNotes();
  await store.createIndex("by-name", { source: { file: "notes", field: "name" } });
  await store.createTextIndex("words", { source: { file: "notes", fields: ["body"] } });
  // Larger than a pipe's buffer, in both directions at once.
  const large = Array.from({ length: 8 }, (_, n) => ({ name: `large${n}`, filler: "é".repeat(200_000) }));
  await Promise.all(large.flatMap((record) => [notes.append([record]), notes.query()]));
  await notes.append([{ name: "read_file", body: "Reads a whole file" }]);
  const rolledBack = store.transaction(async (transaction) => {
    await notes.in(transaction).append([{ name: "never" }]);
    throw new Error("Roll back");
  });
  await assert.rejects(rolledBack, /Roll back/);
  await store.compact();
  await store.backup(join(scratch, "copy"));
  await store.close();

  for (const path of [directory, join(scratch, "copy")]) {
    const { store, notes } = await openNotes({}, path);
    assert.deepEqual((await allRecords(notes)).slice(0, -1), large);
    assert.equal((await notes.fuzzy("name", "rdfile"))[0].rid, 9);
    assert.equal((await (await store.openTextIndex("words")).search("whole"))[0].rid, 9);
    await assertSound(store);
  }
});

test("the vector kernels are right, on each Node", () => {
  const check = fileURLToPath(new URL("vector-check.mjs", import.meta.url));
  for (const [number, node] of [process.execPath, ...otherNodes].entries()) {
    const { status, stdout, stderr } = spawnSync(node, [check, `${directory}${number}`], { encoding: "utf8" });
    assert.equal(status, 0, stderr);
    assert.match(stdout, /kernels are right/);
  }
});

test("the command line imports from a file and a pipe, queries, exports and verifies", () => {
  writeFileSync(join(scratch, "fruit.csv"), "\ufeffname,size\r\nfig,3\r\npear,7\r\n");
  outputOf(["import", "store", "fruit.csv", "--into", "fruit", "--index", "name"]);
  outputOf(["import", "store", "-", "--into", "fruit", "--append"], { input: "name,size\r\nplum,5\r\n" });
  const found = outputOf(["query", "store", "fruit", "--where", "size>4"]);
  assert.deepEqual(found.match(/fig|pear|plum/g), ["pear", "plum"]);
  const exported = outputOf(["export", "store", "fruit"]).trim().split("\n");
  assert.deepEqual(
    exported.map((line) => JSON.parse(line).size),
    [3, 7, 5],
  );
  outputOf(["verify", "store"]);
});

test("a failed import into a new store leaves nothing behind", () => {
  // Only the store knows that the second record nests too deep.
  const input = `{"a":1}\n${"[".repeat(300)}${"]".repeat(300)}\n`;
  utimesSync(scratch, 0, 0);
  const { status } = sectord(["import", "store", "-", "--into", "t"], { input });
  assert.notEqual(statSync(scratch).mtimeMs, 0, "it failed before it made the store");
  assert.deepEqual([status, readdirSync(scratch)], [1, []]);
});

test("the advice about the temporary directory names a variable that Windows heeds", () => {
  const args = ["import", "store", "-", "--into", "fruit"];
  const input = `name,size\n${"fig,3\n".repeat(1000)}`;
  const env = { ...process.env, TEMP: join(scratch, "absent"), TMP: join(scratch, "absent") };
  const { stderr } = sectord(args, { input, env });
  const variable = /Set (\w+)/.exec(stderr)?.[1];
  assert.ok(variable, stderr);
  outputOf(args, { input, env: { ...env, [variable]: scratch } });
});

test("a killed daemon's answered writes are there when the store opens again", async () => {
  const { store, notes } = await openNotes();
  const outcome = await keepAppending(
    notes,
    () => process.kill(store.processId),
    ({ failed }) => failed.length > 0,
  );
  assert.deepEqual(new Set(outcome.failed), new Set(["DaemonEnded"]));
  const reopened = await openNotes();
  await assertKept(reopened.notes, outcome);
  await assertSound(reopened.store);
});

test("every version of Node, and every spelling of the path, leads to the one owner", async () => {
  const owner = await openNotes();
  let changes = 0;
  await owner.store.watch(["notes"], () => changes++);
  for (const nodePath of otherNodes) {
    const { store, notes } = await openNotes({ nodePath }, `${directory.toUpperCase().replaceAll("\\", "/")}/`);
    assert.equal(await ownerOf(store), owner.store.processId);
    await notes.append([{ nodePath }]);
  }
  assert.deepEqual(
    await allRecords(owner.notes),
    otherNodes.map((nodePath) => ({ nodePath })),
  );
  await eventually(() => assert.ok(changes > 0));
});

test("when the owner is killed, one of the others takes over, and no answered write is lost", async () => {
  const [owner, writer, reader] = [await openNotes(), await openNotes(), await openNotes()];
  const kill = () => process.kill(owner.store.processId);
  const outcome = await keepAppending(writer.notes, kill, ({ answered }) => answered.length >= 600);
  assert.deepEqual(
    outcome.failed.filter((name) => name !== "OutcomeUnknown"),
    [],
  );
  assert.ok([writer.store.processId, reader.store.processId].includes(await ownerOf(writer.store)));
  assert.equal(await ownerOf(reader.store), await ownerOf(writer.store));
  await assertKept(reader.notes, outcome);
  await assertSound(reader.store);
});

for (const [ending, end] of [
  ["exits without close()", (program) => program.stdin.end()],
  ["is killed", (program) => program.kill()],
]) {
  test(`when the owner's program ${ending}, its daemon leaves in order, and others' writes succeed`, async (context) => {
    // A kill does not always meet a write, so the daemon also notes that it left by itself.
    const daemonPath = join(scratch, "daemon.cjs");
    const noteExit = 'process.on("exit", () => require("fs").writeFileSync(__filename + ".left", ""));';
    writeFileSync(daemonPath, `${noteExit} require(${JSON.stringify(DAEMON)});`);
    const code = `const store = await (await import(process.argv[1])).open(process.argv[2]);
      console.log(store.processId);
      process.stdin.resume().on("end", () => process.exit());`;
    const program = spawn(process.execPath, ["--input-type=module", "-e", code, CLIENT.href, directory], {
      env: { ...process.env, SECTORD_DAEMON: daemonPath },
    });
    context.after(() => program.kill());
    const daemon = Number(await once(createInterface(program.stdout), "line"));
    const { store, notes } = await openNotes();
    assert.equal(await ownerOf(store), daemon);
    const outcome = await keepAppending(
      notes,
      () => end(program),
      () => !isRunning(daemon),
    );
    assert.ok(existsSync(`${daemonPath}.left`), "the daemon was killed");
    assert.deepEqual([outcome.failed, await ownerOf(store)], [[], store.processId]);
    await assertKept(notes, outcome);
  });
}

test("after an open store's files are deleted, a write is refused or kept, and the store opens again", async () => {
  const { store, notes } = await openNotes();
  await notes.append([{ n: 1 }]);
  for (const name of readdirSync(directory)) {
    try {
      rmSync(join(directory, name));
    } catch (error) {
      // The guard is open without sharing.
      assert.match(name, /guard/, error);
    }
  }
  const wasAnswered = await notes.append([{ n: 2 }]).then(Boolean, () => false);
  await store.close();
  const reopened = await openNotes();
  assert.equal(
    (await allRecords(reopened.notes)).some(({ n }) => n === 2),
    wasAnswered,
  );
  await assertSound(reopened.store);
});

test("a bare nodePath never runs a program of the working directory", async (context) => {
  const [cwd, path] = [process.cwd(), process.env.PATH];
  context.after(() => {
    process.env.PATH = path;
  });
  mkdirSync(join(scratch, "workspace"));
  copyFileSync(join(process.env.SystemRoot, "system32", "hostname.exe"), join(scratch, "workspace", "node.exe"));
  process.chdir(join(scratch, "workspace"));
  process.env.PATH = `.;"${dirname(process.execPath)}"`;
  const opening = open(directory, { nodePath: "node" });
  process.chdir(cwd);
  stores.push(await opening);
  assert.ok(existsSync(directory));
});
