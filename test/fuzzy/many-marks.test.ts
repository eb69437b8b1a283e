import { expect, test } from "vitest";
import { foldText } from "../../src/files/values/unicode.ts";
import { SeededRandom } from "../support/seeded-random.ts";

test("a letter with millions of marks folds", () => {
  expect(foldText(`XE${"\u0301".repeat(5_000_000)}Y`, { ignoreAccents: true, ignoreCase: true })).toBe("xey");
});

test("only Latin and Greek letters lose their marks", () => {
  const random = new SeededRandom(1);
  const pieces = [..."aÉόйか 😀\u0301\u0323\u3099\u{1d242}\u{1d167}\u{10780}", "\ud800"];
  for (let round = 0; round < 2000; round++) {
    const text = random.list(random.below(9), () => random.pick(pieces)).join("");
    const bare = text.normalize("NFD").replace(/([\p{Script=Latin}\p{Script=Greek}])\p{M}+/gu, "$1");
    expect(foldText(text, { ignoreAccents: true })).toBe(bare.normalize("NFC"));
  }
});
