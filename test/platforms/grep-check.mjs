// Patterns run in the runtime's own matcher, under its own watchdog. .ci/check-npm-package runs this on each runtime.

import assert from "node:assert/strict";
import { open } from "sectord";

const store = await open(":memory:");
const files = await store.define("files", { trigrams: ["text"] });
await files.append([{ text: `${"a".repeat(5000)}b\naaa\n😀 Straße ΟΔΟΣ` }]);
const linesOf = (pattern, options) =>
  files.grep("text", pattern, { regex: true, ...options }).then(
    (found) => found.map(({ line }) => line),
    (error) => error.name,
  );

assert.deepEqual(await linesOf("^. straße οδος$", { ignoreCase: true, wholeWord: true }), [3]);
assert.deepEqual(await linesOf("^(a+)+$"), [2]);
assert.deepEqual(await linesOf("^(?:(a+)+c|a+b)"), [1]);
assert.deepEqual(await linesOf("^(?:(a+)+\\1c|a+b)"), "LimitExceeded");
await store.close();
console.log("The patterns are right.");
