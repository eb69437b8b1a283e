/** @module-tag slow */

import { beforeAll, describe, expect, test } from "vitest";
import { CATALOG_NAME } from "../../src/storage/format.ts";
import { LOG_NAME } from "../../src/storage/log.ts";
import { WITNESS_NAME } from "../../src/storage/log-witness.ts";
import { at } from "../faults/checks.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { examine } from "./examine.ts";
import { flipped, INJURIES } from "./injuries.ts";
import { DATA_FILES, makeSpecimen, pathOf, withFile } from "./specimen.ts";

let specimen;
beforeAll(async () => {
  specimen = await makeSpecimen();
});

describe.each([
  ["a clean close", "closed"],
  ["a kill", "killed"],
])("after %s, each answer is right or Corrupt", { timeout: 300_000 }, (_ending, ending) => {
  test.each(Object.keys(INJURIES))("despite %s in any file", async (injury) => {
    const { contents, older, [ending]: disk } = specimen;
    const random = new SeededRandom(1);
    const harmful = new Set();
    for (const name of [...DATA_FILES, LOG_NAME, CATALOG_NAME, WITNESS_NAME]) {
      const bytes = disk.contentsOf(pathOf(name));
      for (const [where, damaged] of INJURIES[injury]({ bytes, name, older, random })) {
        if (damaged?.equals(bytes)) continue;
        if (await at(`${name}, ${where}`, () => examine(withFile(disk, name, damaged), contents, name))) {
          harmful.add(name);
        }
      }
    }
    expect([...harmful]).toEqual(expect.arrayContaining(DATA_FILES.filter((file) => file !== "empty")));
    expect(harmful.has(LOG_NAME)).toBe(ending === "killed");
  });
});

test("damage to the log's last commit is not taken for a torn write", async () => {
  const { contents, killed, logBytes } = specimen;
  const log = killed.contentsOf(pathOf(LOG_NAME));
  for (const damaged of [flipped(log, logBytes - 1), log.subarray(0, logBytes - 1)]) {
    expect(await examine(withFile(killed, LOG_NAME, damaged), contents, LOG_NAME)).toBe(true);
  }
});
