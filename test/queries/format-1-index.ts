import { indexSettingsOf } from "../../src/server/handlers/index-settings.ts";
import { runTask } from "../../src/storage/task.ts";
import { createFile } from "../../src/store/definitions.ts";

/** Makes a bound index with a cell for each pair, as 0.1.0 did, if that release could have made it. */
export function createAsInFormat1(connection, params) {
  if (!params.valueType || params.ignoreAccents) return connection.call("index/create", params);
  const { layout: _layout, ...settings } = indexSettingsOf(params);
  return runTask(
    connection.host.store.write((transaction) => createFile(transaction, params.file, settings, false, () => {})),
  );
}
