import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";

const DAEMON = fileURLToPath(new URL("../../dist/sectord.cjs", import.meta.url));
const NO_EVAL = "--disallow-code-generation-from-strings";

test.each([NO_EVAL, "--jitless"])("the built daemon has its stemmers under %s", async (flag) => {
  const daemon = await startDaemon(undefined, { nodeArgs: [flag] });
  const text = { fields: ["text"], language: "russian" };
  const { textIndex } = await daemon.call("vfile/define", { file: "notes", text });
  await daemon.call("vfile/append", { file: "notes", records: [{ text: "с книгами" }] });
  expect(await daemon.call("text/search", { file: textIndex, query: "и книга" })).toMatchObject([{ rid: 1 }]);
  await daemon.close();
  const listing = spawnSync(process.execPath, [flag, DAEMON, "ls", daemon.directory], { encoding: "utf8" });
  expect(listing.stdout).toContain(textIndex);
});
