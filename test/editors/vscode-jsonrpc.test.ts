import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { createMessageConnection, ProgressType, ResponseError } from "vscode-jsonrpc/node";
import { succeed } from "../cli/command.ts";
import { DAEMON_PATH, startDaemon } from "../support/daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";

const TAGS = fileURLToPath(new URL("project/symbols.tags", import.meta.url));

test("stock vscode-jsonrpc searches imported tags, pages, hears of changes and shuts down", async () => {
  const root = scratchDirectory();
  await succeed(["import", join(root, ".sectord"), TAGS, "--into", "symbols", "--index", "name"]);
  // The arguments that vscode-languageclient adds.
  const daemon = spawn(process.execPath, [DAEMON_PATH, "serve", "--stdio", `--clientProcessId=${process.pid}`]);
  const exited = once(daemon, "exit");
  const connection = createMessageConnection(daemon.stdout, daemon.stdin);
  onTestFinished(() => {
    connection.dispose();
    daemon.kill();
  });
  connection.listen();

  const rootUri = pathToFileURL(root).href;
  const initialized = await connection.sendRequest("initialize", { processId: process.pid, rootUri, capabilities: {} });
  expect(initialized.serverInfo.name).toBe("sectord");
  await connection.sendNotification("initialized", {});
  await connection.sendRequest("vfile/attach", { file: "symbols" });
  const where = { name: { startsWith: "größe" } };
  expect(await connection.sendRequest("vfile/query", { file: "symbols", where })).toMatchObject([
    { record: { name: "größe_𝛑", file: "shapes.c", kind: "v" } },
  ]);

  const cursor = await connection.sendRequest("cursor/open", { file: "symbols.name" });
  await connection.sendRequest("cursor/seekGe", { cursor, value: "b" });
  const pages = await Promise.all([1, 2, 3].map(() => connection.sendRequest("cursor/fetch", { cursor, count: 2 })));
  expect(pages.map((page) => page.map(({ value }) => value))).toEqual([["größe_𝛑", "perimeter"], ["volume"], []]);

  const changed = new Promise((resolve) => connection.onNotification("store/didChange", resolve));
  const watch = await connection.sendRequest("store/watch", { files: ["symbols"] });
  await succeed(["import", join(root, ".sectord"), TAGS, "--into", "symbols", "--append"]);
  expect(await changed).toEqual({ watch, files: ["symbols"] });

  const progress = new Promise((resolve) => connection.onProgress(new ProgressType(), "verifying", resolve));
  expect(await connection.sendRequest("store/verify", { workDoneToken: "verifying" })).toMatchObject({ ok: true });
  expect(await progress).toMatchObject({ kind: "begin" });

  const refusal = await connection.sendRequest("vfile/attach", { file: "missing" }).catch((error) => error);
  expect(refusal).toBeInstanceOf(ResponseError);
  expect(refusal).toMatchObject({ code: 1001, data: { name: "FileNotFound" } });

  expect(await connection.sendRequest("shutdown")).toBeNull();
  await connection.sendNotification("exit");
  expect(await exited).toEqual([0, null]);
});

test("nothing is kept of a long append that stock vscode-jsonrpc sends behind a pipelined begin that is Busy", async () => {
  const holder = await startDaemon();
  await holder.call("vfile/create", { file: "notes", encoding: "json" });
  const daemon = spawn(process.execPath, [DAEMON_PATH, "serve", holder.directory, "--busy-timeout-ms", "0"]);
  const connection = createMessageConnection(daemon.stdout, daemon.stdin);
  onTestFinished(() => {
    connection.dispose();
    daemon.kill();
  });
  connection.listen();
  await connection.sendRequest("initialize", {});
  await connection.sendRequest("vfile/attach", { file: "notes" });
  await holder.call("transaction/begin");

  const records = Array.from({ length: 60_000 }, (_, line) => ({ line }));
  const [begin, append, rollback] = [
    connection.sendRequest("transaction/begin", { pipelined: true }),
    connection.sendRequest("vfile/append", { file: "notes", records }),
    connection.sendRequest("transaction/rollback"),
  ].map((call) => call.catch((error) => error.message));
  expect(await begin).toContain("Another connection's transaction");
  await holder.call("transaction/rollback");
  expect(await append).toContain("behind a transaction/begin that failed");
  expect(await rollback).toBeNull();
  expect(await holder.call("vfile/count", { file: "notes" })).toBe(0);
});
