/** @module-tag slow */

import { cpSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { open } from "../../clients/node/index.ts";
import { DAEMON_PATH } from "../support/daemon.ts";
import { runCode } from "../support/doc-examples.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { eventually, isRunning } from "../support/waiting.ts";
import { allKeys, failureOf, holdTransaction, openStore, storeWithKeys } from "./support.ts";

function script(code) {
  const path = join(scratchDirectory(), "daemon.cjs");
  writeFileSync(path, code);
  return path;
}

const OPENING = `import { open } from "sectord";
  const store = await open("store");
  const keys = await store.createKeyFile("keys", { recsPerKey: "one" });
  console.log(String(store.processId));`;

test("disposing answers the calls under way, and resolves once the daemon has gone", async () => {
  const { store, keys } = await storeWithKeys();
  const inserted = keys.insert("a");
  await store[Symbol.asyncDispose]();
  expect([isRunning(store.processId), await inserted, await store.ended]).toEqual([false, true, undefined]);
  await expect(keys.first()).rejects.toMatchObject({ name: "StoreClosed" });
  await expect(store.transaction(() => {})).rejects.toMatchObject({ name: "StoreClosed" });
});

test("when the daemon dies, sent, waiting and later calls all fail with the end of its standard error", async () => {
  const daemonPath = script(`require("fs").writeSync(2, "x".repeat(9000) + "last words");
    require(${JSON.stringify(DAEMON_PATH)});`);
  const { store, keys } = await storeWithKeys({ daemonPath, busyTimeoutMs: 600_000 });
  const snapshot = await store.snapshot();
  const held = await holdTransaction(store);
  process.kill(store.processId, "SIGKILL");
  const calls = [keys.in(snapshot).first(), keys.insert("a"), store.transaction(() => {}), keys.first()];
  const errors = await Promise.all(calls.map(failureOf));
  errors.push(await failureOf(held.finish()), await failureOf(keys.first()), await store.ended);
  for (const { name, message } of errors) {
    expect(name).toBe("DaemonEnded");
    expect(message).toMatch(/SIGKILL[\s\S]*\nx{1,4000}last words$/);
  }
});

test("a daemon that writes anything but protocol is stopped", async () => {
  const daemonPath = script('console.log("hello from " + process.pid); setInterval(() => {}, 1000);');
  const { name, message } = await failureOf(open(scratchDirectory(), { daemonPath }));
  expect(name).toBe("DaemonEnded");
  await eventually(() => expect(isRunning(Number(/hello from (\d+)/.exec(message)[1]))).toBe(false));
});

test("open says what is wrong", async () => {
  const directory = scratchDirectory();
  const missing = join(directory, "missing");
  const mistakes = [
    [[undefined], "InvalidParams", '"directory"'],
    [[""], "InvalidParams", '"directory"'],
    [[directory, null], "InvalidParams", '"options"'],
    [[directory, { cacheMB: 1 }], "InvalidParams", "cacheMb"],
    [[directory, { durability: "none" }], "InvalidParams", "relaxed"],
    [[directory, { cacheMb: 5000 }], "InvalidParams", "cacheMb"],
    [[directory, { snapshotMb: Number.POSITIVE_INFINITY }], "InvalidParams", "snapshotMb"],
    [[":memory:", { readOnly: true }], "InvalidParams", "readOnly"],
    [[directory, { daemonPath: missing }], "DaemonNotFound", missing],
    [[directory, { nodePath: missing }], "DaemonNotFound", missing],
    [[script("")], "IoError", "daemon.cjs"],
  ];
  for (const [args, name, message] of mistakes) {
    expect(await failureOf(open(...args))).toMatchObject({ name, message: expect.stringContaining(message) });
  }
});

test("a directory may be a URL, and options reach the daemon", async () => {
  const directory = join(scratchDirectory(), "-a b");
  const store = await openStore({ cacheMb: 2 }, pathToFileURL(directory));
  expect([store.directory, (await store.stats()).cache.capacityBytes]).toEqual([directory, 2 * 2 ** 20]);
});

test.each([
  ["forgets its store", 'keys.insert("a");'],
  ["calls process.exit", 'await keys.insert("a"); process.exit();'],
  [
    "ends inside a transaction",
    'await keys.insert("a"); store.transaction(async (t) => { await keys.in(t).insert("b"); await new Promise(() => {}); });',
  ],
])("a program that %s exits, keeps its writes and leaves no process", async (_, ending) => {
  const directory = scratchDirectory();
  const output = await runCode("js", `${OPENING} ${ending}`, directory);
  await eventually(() => expect(isRunning(Number(output))).toBe(false));
  expect(await allKeys(await (await openStore({}, join(directory, "store"))).openKeyFile("keys"))).toEqual(["a"]);
});

test("a relative backup path counts from the program's present working directory", async () => {
  const [directory, elsewhere] = [scratchDirectory(), scratchDirectory()];
  await runCode("js", `${OPENING} process.chdir(${JSON.stringify(elsewhere)}); await store.backup("copy");`, directory);
  expect(existsSync(join(elsewhere, "copy/keys"))).toBe(true);
});

test("an open watch keeps a program running", async () => {
  const output = await runCode(
    "js",
    `${OPENING}
    const watch = await store.watch([], () => { console.log("changed"); watch.close(); });
    setTimeout(() => keys.insert("a"), 100).unref();`,
  );
  expect(output).toContain("changed");
});

test("from CommonJS, the client leaves the host's vscode-jsonrpc as it was", async () => {
  const library = join(DAEMON_PATH, "../../node_modules/vscode-jsonrpc/package.json");
  const output = await runCode(
    "cjs",
    `const { RAL } = require("node:module").createRequire(${JSON.stringify(library)})("vscode-jsonrpc/node");
    const before = RAL();
    require("sectord").open("store").then(async (store) => {
      console.log(JSON.stringify([await store.list(), RAL() === before]));
    });`,
  );
  expect(JSON.parse(output)).toEqual([[], true]);
});

test("each :memory: is a store of its own, which is removed when it closes or its daemon is killed", async () => {
  const [closed, killed] = await Promise.all([open(":memory:"), open(":memory:")]);
  await closed.define("notes");
  expect([await killed.list(), existsSync(closed.directory), existsSync(":memory:")]).toEqual([[], true, false]);
  await closed.close();
  process.kill(killed.processId, "SIGKILL");
  await killed.ended;
  expect([existsSync(closed.directory), existsSync(killed.directory)]).toEqual([false, false]);
});

test("onUpgrade follows the first write to a store of an earlier format, and no other call", async () => {
  const directory = scratchDirectory();
  cpSync(new URL("../fixtures/format-2/closed", import.meta.url), directory, { recursive: true });
  const fractions = [];
  const store = await openStore({ onUpgrade: (fraction) => fractions.push(fraction) }, directory);
  await store.verify({ onProgress: () => {} });
  expect(fractions).toEqual([]);
  await store.define("added");
  expect([fractions[0], fractions.at(-1), fractions.toSorted()]).toEqual([0, 1, fractions]);
});
