import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { open } from "../../clients/node/index.ts";

const DAEMON = new URL("../../dist/sectord.cjs", import.meta.url);

test("the built daemon compiles its stemmers when they are needed, and has their licences", async () => {
  const store = await open(":memory:", { daemonPath: fileURLToPath(DAEMON) });
  try {
    const notes = await store.define("notes", { text: { fields: ["text"], language: "russian" } });
    await notes.append([{ text: "с книгами" }]);
    expect(await notes.search("и книга")).toMatchObject([{ rid: 1 }]);
  } finally {
    await store.close();
  }
  const script = readFileSync(DAEMON, "utf8");
  for (const name of ["@orama/stemmers", "@orama/stopwords", "porter2"])
    expect(script.includes(`===== ${name} `), name).toBe(true);
});
