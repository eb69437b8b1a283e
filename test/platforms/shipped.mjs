// A program that .ci/check-npm-package bundles and compiles. It prints how far it got.

import process from "node:process";
import { open } from "sectord";

async function main() {
  const store = await open(":memory:", { nodePath: process.env.NODE_FOR_DAEMON });
  const notes = await store.define("notes", {});
  await notes.append([{ title: "fig" }]);
  console.log(`${await notes.count()} record`);
  await store.close();
}

main().catch((error) => console.log(`${error.name}: ${error.message}`));
