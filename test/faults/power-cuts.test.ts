/** @module-tag slow */

import { describe, expect, test } from "vitest";
import { SimulatedDisk } from "../support/simulated-disk.ts";
import { cutPowerEverywhere } from "./power-cuts.ts";
import { makeWorkload } from "./workload.ts";

describe("a power cut at each I/O loses nothing", { timeout: 300_000 }, () => {
  test.each([
    ["full", 1, 1400],
    ["relaxed", 101, 600],
  ])("with %s durability", async (durability, firstSeed, leastCuts) => {
    // Odd and even seeds have different indexes.
    for (let seed = firstSeed, cuts = 0; cuts < leastCuts || seed < firstSeed + 2; seed++) {
      const workloadCuts = await cutPowerEverywhere(makeWorkload(seed, 16), { durability });
      expect(workloadCuts).toBeGreaterThan(300);
      cuts += workloadCuts;
    }
  });
});

describe("the simulation notices a disk that only pretends to sync", () => {
  const LOSS = /a write is lost|is damaged|lacks its last commits|lost what was there/;

  test.each([
    ["anything", () => true],
    ["the log", (path) => path.endsWith("-log")],
    ["the catalog", (path) => path.includes("-catalog")],
    ["data files", (path) => /pending|\/store\/[^.]/.test(path)],
    ["the directory", (path) => path === "/store"],
  ])("%s", async (_what, isSkipped) => {
    class LyingDisk extends SimulatedDisk {
      sync(descriptor) {
        if (!isSkipped(this.descriptors.get(descriptor).path)) super.sync(descriptor);
      }

      syncDirectory(path) {
        if (path === "/" || !isSkipped(path)) super.syncDirectory(path);
      }
    }
    await expect(cutPowerEverywhere(makeWorkload(1, 16), { disk: new LyingDisk() })).rejects.toThrow(LOSS);
  });
});
