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
  const records = (await locations.query({ where: { path }, limit: Infinity })).map(({ record }) => record);
  let isStopping = false;
  let saves = 0;
  const saving = (async (): Promise<void> => {
    do {
      await store.batch(() => [locations.deleteWhere({ path }), locations.append(records)]);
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
