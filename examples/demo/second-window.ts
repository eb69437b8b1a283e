import { open } from "sectord";
import type { Location } from "./scan.ts";

/**
 * Opens the store as another program would, and saves one file's locations over and over. Answers a function that
 * stops it, and gives the number of saves.
 */
export async function keepSaving(directory: string, path: string): Promise<() => Promise<number>> {
  const store = await open(directory);
  // It did not define the file, so it takes that as it is.
  const locations = await store.file<Location>("locations");
  const entries = await locations.query({ where: { path }, orderBy: "line", limit: Infinity });
  const original = entries.map(({ record }) => record);
  const movedDown = original.map((location) => ({ ...location, line: location.line + 1 }));
  let isStopping = false;
  let saves = 0;
  const saving = (async (): Promise<void> => {
    do {
      // Saving the same locations would write nothing, so it adds a line at the top and takes it out again. Both are
      // in one commit, so neither a reader nor the next run finds lines that the file does not have.
      await store.transaction(async (transaction) => {
        for (const records of [movedDown, original]) await locations.in(transaction).replaceWhere({ path }, records);
      });
      saves++;
    } while (!isStopping);
  })().finally(() => store.close());
  // A failure is reported when it is stopped.
  saving.catch(() => {});
  return async () => {
    isStopping = true;
    await saving;
    return saves;
  };
}
