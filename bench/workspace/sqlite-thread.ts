// better-sqlite3 in a worker thread, which is how an editor that must not block would use it.

import { parentPort, workerData } from "node:worker_threads";
import Database from "better-sqlite3";
import { openSqlite } from "./sqlite.ts";

const table: Record<string, (...values: never[]) => unknown> = openSqlite(Database, workerData);
parentPort?.on("message", ([method, values]: [string, never[]]) => parentPort?.postMessage(table[method](...values)));
parentPort?.postMessage(Object.keys(table));
