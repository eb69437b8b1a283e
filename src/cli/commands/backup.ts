import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Command } from "commander";
import { type Connection, PROGRESS, readStore } from "../access/connection.ts";
import { isStoreMetadata } from "../access/new-store.ts";
import { CommandError } from "../terminal/failures.ts";
import { report } from "../terminal/output.ts";
import { storeCommand } from "./command.ts";

export function addBackup(program: Command): void {
  storeCommand(program, "backup", "write a consistent copy, while other programs go on writing", [
    "sectord backup store backups/monday",
  ])
    .argument("<target>", "a missing or empty directory")
    .action(async (directory: string, target: string) => {
      await readStore(directory, (connection) => backUp(connection, target));
      await report(program.opts().json, { directory: resolve(target) }, () => [`Backed up to "${target}".`]);
    });
}

async function backUp(connection: Connection, target: string): Promise<void> {
  const namesInTarget = (): string[] => (existsSync(target) ? readdirSync(target) : []);
  if (existsSync(target) && (!statSync(target).isDirectory() || namesInTarget().length > 0)) {
    throw new CommandError("FileExists", `"${target}" is in the way. Back up to a missing or empty directory.`);
  }
  let copied: string[] | undefined;
  await connection.repeatOn("OutcomeUnknown", async () => {
    // An owner that was killed has left part of a copy.
    for (const name of copied ? namesInTarget() : []) {
      if (isStoreMetadata(name) || copied?.includes(name)) rmSync(join(target, name));
    }
    copied = (await connection.list()).map(({ file }) => file);
    await connection.call("store/backup", { directory: target, ...PROGRESS });
  });
}
