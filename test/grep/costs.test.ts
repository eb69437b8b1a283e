// How much a search reads, counted in sectors.

import { expect, test } from "vitest";
import { EVERYTHING } from "../../src/files/pairs/ranges.ts";
import { BY_ID, Matches } from "../../src/files/query/matches.ts";
import { runAtOnce } from "../../src/storage/task.ts";
import { measured } from "../queries/sectors-read.ts";
import { assertSound, ROOMY, withMemoryStore } from "../support/memory-store.ts";

const file = "files";
const linesFrom = (first, count) =>
  Array.from({ length: count }, (_, n) => `const value${first + n} = 0; // é\n`).join("");

function withFiles(records, work) {
  return withMemoryStore(async (store) => {
    await store.call("vfile/define", { file, trigrams: ["text"] });
    await store.call("vfile/append", { file, records });
    await work(store, (pattern, options) =>
      measured(store, "vfile/grep", { file, field: "text", pattern, ...options }),
    );
  }, ROOMY);
}

test("of a file of megabytes, only the piece with the match is read", () =>
  withFiles([{ text: `${linesFrom(1, 70_000)}needle();\n${linesFrom(1, 30_000)}` }], async (_, grep) => {
    const [indexed, scanned] = [await grep("NEEDLE(", { ignoreCase: true }), await grep("()")];
    expect(indexed.answer).toEqual([{ rid: 1, record: {}, line: 70_001, text: "needle();", ranges: [[0, 7]] }]);
    expect(scanned.answer).toMatchObject([{ line: 70_001 }]);
    expect(indexed.sectors).toBeLessThan(scanned.sectors / 5);
    expect(indexed.sectors).toBeLessThan(80);
  }));

test("a search stops reading when its page is full", () =>
  withFiles(
    Array.from({ length: 300 }, (_, n) => ({ text: linesFrom(300 * n, 300) })),
    async (_, grep) => {
      const [first, all] = [await grep("value", { limit: 10 }), await grep("value", { perRecord: 1 })];
      expect([first.answer.length, all.answer.length]).toEqual([10, 300]);
      expect(first.sectors).toBeLessThan(all.sectors / 5);
    },
  ));

test("short names fill several segments, and pages of ids follow one another", () =>
  withFiles(
    Array.from({ length: 30_000 }, (_, n) => ({ text: `name${n}` })),
    async (store, grep) => {
      expect((await grep("name", { limit: 1e6 })).answer.map(({ rid }) => rid)).toEqual(
        Array.from({ length: 30_000 }, (_, n) => n + 1),
      );
      const where = { text: { contains: "e2999" } };
      expect(await store.call("vfile/count", { file, where })).toBe(11);
      const plan = await store.call("vfile/explain", { file, where });
      expect(plan).toMatchObject({ indexes: ["files-trigrams-text"], scan: "index" });
      expect(plan.candidates).toBeLessThan(50);

      // The lists of a common part are long, and a first page is found sooner without them.
      const common = { file, where: { text: { contains: "name" } } };
      const [first, all] = [
        await measured(store, "vfile/query", { ...common, limit: 1 }),
        await measured(store, "vfile/count", common),
      ];
      expect([first.answer.length, all.answer]).toEqual([1, 30_000]);
      expect(first.sectors).toBeLessThan(40);
      // They are read if a scan needs them.
      const either = { text: { regex: "name1|name29" } };
      const matches = runAtOnce(Matches.inFile(store.host.store.files, file, either));
      const scan = matches.planner.scans(BY_ID).find(({ reads }) => reads === "index");
      expect(scan.startCost).toBeGreaterThan(0);
      expect(runAtOnce(matches.page(BY_ID, EVERYTHING, { scan, budget: Number.POSITIVE_INFINITY }))).toHaveLength(
        11_111 + 1111,
      );
    },
  ));

test("a match is found wherever it lies in a line of several windows", () =>
  withFiles([], async (store, grep) => {
    const places = Array.from({ length: 12 }, (_, step) => 65_530 + step);
    await store.call("vfile/append", {
      file,
      records: places.map((at) => ({ text: `${"-".repeat(at)}😀😁b${"-".repeat(999)}` })),
    });
    await assertSound(store);
    expect((await grep("-😀😁b-")).answer.map(({ column, ranges }) => column + ranges[0][0] + 1)).toEqual(places);
  }));
