import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { openHosted } from "../support/hosted-store.ts";
import { scratchDirectory } from "../support/scratch.ts";

export const fixturePath = (format, ending) =>
  fileURLToPath(new URL(`../fixtures/format-${format}/${ending}`, import.meta.url));

export function copyFixture(format, ending) {
  const directory = scratchDirectory();
  cpSync(fixturePath(format, ending), directory, { recursive: true });
  return directory;
}

export async function openFixture(format, ending) {
  const client = await openHosted({ directory: copyFixture(format, ending) });
  onTestFinished(() => client.closeStore());
  return client;
}
