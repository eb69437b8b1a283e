import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { fill, idsOf, meanings, notes } from "./support.ts";

const limitedTo = (gibibytes) => ["sh", "-c", `ulimit -v ${gibibytes * 2 ** 20} && exec "$@"`, "sh"];
const REFUSED = /needs WebAssembly, and this runtime refused the memory.*could not allocate memory.*ulimit -v/;

/** Whether this Node can hold so many memories under the limit. Versions differ by gigabytes. */
function fits(count, gibibytes) {
  const code = `Array.from({ length: ${count} }, () => new WebAssembly.Memory({ initial: 1, maximum: 1 }))`;
  const [shell, ...args] = limitedTo(gibibytes);
  return spawnSync(shell, [...args, process.execPath, "-e", code]).status === 0;
}

function preloading(code) {
  const path = join(scratchDirectory(), "preload.cjs");
  writeFileSync(path, code);
  return ["--require", path];
}

test.each([
  ["there is no WebAssembly", () => ["--jitless"], /needs WebAssembly, and this runtime has none/],
  ["its memory is refused", () => ["--wasm-max-mem-pages=1"], /runtime refused the memory.*WebAssembly\.Memory\(\)/],
  [
    "its memory leaves no room for the heap",
    () =>
      preloading(`globalThis.ArrayBuffer = new Proxy(ArrayBuffer, {
        construct(Real, [bytes, options]) {
          if (options?.maxByteLength) throw new RangeError("No addresses are left");
          return new Real(bytes);
        },
      });`),
    /runtime refused the memory.*No addresses are left/,
  ],
])("where %s only the search is refused, and the index stays current", async (_what, nodeArgs, message) => {
  const daemon = await startDaemon(undefined, { nodeArgs: nodeArgs() });
  const search = await fill(daemon, [], { dimensions: 2 });
  const refusal = { name: "InvalidRequest", message: expect.stringMatching(message) };
  await expect(search([1, 0])).rejects.toMatchObject(refusal);
  await daemon.call("vfile/append", { ...notes, records: [{ embedding: [0, 1] }, { embedding: [1, 0] }] });
  await expect(search([1, 0])).rejects.toMatchObject(refusal);
  expect(await daemon.call("store/verify")).toEqual({ ok: true, problems: [] });
  await daemon.close();

  const capable = await startDaemon(daemon.directory);
  expect(idsOf(await capable.call("vector/search", { ...meanings, vector: [1, 0] }))).toEqual([2, 1]);
});

test.runIf(process.platform === "linux").each([4, 13, 16, 40])(
  "under a ulimit -v of %i GiB a search works if the runtime has room, also once the store is opened again",
  async (gibibytes) => {
    const trigger = join(scratchDirectory(), "fail-next-sync");
    const nodeArgs = preloading(`const fs = require("node:fs");
      const sync = fs.fdatasyncSync;
      fs.fdatasyncSync = (descriptor) => {
        if (!fs.existsSync(${JSON.stringify(trigger)})) return sync(descriptor);
        fs.rmSync(${JSON.stringify(trigger)});
        throw Object.assign(new Error("The disk failed"), { code: "EIO", errno: -5, syscall: "fdatasync" });
      };`);
    const daemon = await startDaemon(undefined, { launcher: limitedTo(gibibytes), nodeArgs });
    const search = await fill(daemon, [{ embedding: [1, 0] }], { dimensions: 2 });
    const outcome = () => search([1, 0]).then(idsOf, (error) => error.message);
    const expected = (memories) => (fits(memories, gibibytes) ? [1] : expect.stringMatching(REFUSED));
    expect(await outcome()).toEqual(expected(1));

    writeFileSync(trigger, "");
    await expect(daemon.call("vfile/append", { ...notes, records: [{}] })).rejects.toHaveProperty(
      "name",
      "OutcomeUnknown",
    );
    expect(await outcome()).toEqual(expected(2));
    expect(await daemon.call("store/verify")).toEqual({ ok: true, problems: [] });
  },
);
