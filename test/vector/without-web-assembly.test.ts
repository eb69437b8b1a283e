import { expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { fill, idsOf, meanings, notes } from "./support.ts";

/** Room for Node, but not for the address space that it reserves around a WebAssembly memory. */
const LIMITED = { launcher: ["sh", "-c", 'ulimit -v 4000000 && exec "$@"', "sh"] };

test.each([
  ["--jitless", { nodeArgs: ["--jitless"] }, /needs WebAssembly, and this runtime has none/],
  ...(process.platform === "linux" ? [["ulimit -v", LIMITED, /needs WebAssembly.*ulimit -v/]] : []),
])("under %s only the search is refused, and the index stays current", async (_what, options, message) => {
  const daemon = await startDaemon(undefined, options);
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
