import { fileURLToPath } from "node:url";
import { Connection } from "./connection.ts";
import { Gate } from "./gate.ts";
import type { InitializeResult } from "./generated/protocol.ts";
import { checkOpening, type OpenOptions, timerMs } from "./options.ts";
import { Route } from "./route.ts";
import { Store } from "./store.ts";

/** As long as the daemon lets a write wait for another connection's transaction. */
const DEFAULT_BUSY_TIMEOUT_MS = 10_000;

/** Starts a daemon on the store in `directory`, which is created when missing. Many programs may open one store. */
export async function open(directory: string | URL, options: OpenOptions = {}): Promise<Store> {
  const path = directory instanceof URL ? fileURLToPath(directory) : directory;
  checkOpening(path, options);
  const connection = new Connection(options);
  const busyTimeoutMs = timerMs(options.busyTimeoutMs ?? DEFAULT_BUSY_TIMEOUT_MS);
  const route = new Route(new Gate(connection, busyTimeoutMs));
  try {
    const params = { processId: process.pid, initializationOptions: { directory: path } };
    return new Store(route, (await route.send<InitializeResult>("initialize", params)).directory);
  } catch (error) {
    await connection.close();
    throw error;
  }
}
