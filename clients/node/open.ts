import { fileURLToPath } from "node:url";
import { VERSION } from "../../protocol/version.ts";
import { Connection, UPGRADE_TOKEN } from "./connection.ts";
import { Gate } from "./gate.ts";
import type { InitializeResult } from "./generated/protocol.ts";
import { checkOpening, type OpenOptions, serveFlags, TEMPORARY, timerMs } from "./options.ts";
import { Route } from "./route.ts";
import { Store } from "./store.ts";

/** As long as the daemon lets a write wait for another connection's transaction. */
const DEFAULT_BUSY_TIMEOUT_MS = 10_000;

/**
 * Starts a daemon on the store in `directory`, which is created when missing. Many programs may open one store.
 * `":memory:"` gives a new, temporary store, which is removed when it closes.
 */
export async function open(directory: string | URL, options: OpenOptions = {}): Promise<Store> {
  const path = directory instanceof URL ? fileURLToPath(directory) : directory;
  checkOpening(path, options);
  const isTemporary = path === TEMPORARY;
  const connection = new Connection(options, [...serveFlags(options), ...(isTemporary ? ["--temporary"] : [])]);
  const busyTimeoutMs = timerMs(options.busyTimeoutMs ?? DEFAULT_BUSY_TIMEOUT_MS);
  const route = new Route(new Gate(connection, busyTimeoutMs));
  try {
    const params = {
      processId: process.pid,
      initializationOptions: isTemporary ? {} : { directory: path },
      upgradeToken: options.onUpgrade && UPGRADE_TOKEN,
    };
    const opened = await route.send<InitializeResult>("initialize", params);
    if (isTemporary) connection.daemon.temporaryDirectory = opened.directory;
    // A daemon takes the store over from an older owner, unless it only reads.
    connection.hasAllMethods = opened.serverInfo?.version === VERSION && !options.readOnly;
    return new Store(route, opened.directory);
  } catch (error) {
    await connection.close();
    throw error;
  }
}
