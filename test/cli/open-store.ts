import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll } from "vitest";
import { Connection } from "../../src/cli/access/connection.ts";

/** A command's connection, in this process and for all of a file's tests. The record file `t` has these records. */
export function openStoreWith(records) {
  const directory = mkdtempSync(join(tmpdir(), "sectord-test-"));
  const connection = new Connection(directory);
  beforeAll(async () => {
    let used;
    const release = await new Promise((onOpen) => {
      used = connection.use(() => new Promise(onOpen));
    });
    await connection.call("vfile/create", { file: "t", encoding: "json" });
    await connection.call("vfile/append", { file: "t", records });
    return async () => {
      release();
      await used;
      rmSync(directory, { recursive: true });
    };
  });
  return connection;
}
