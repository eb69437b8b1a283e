// Another window on ./.sectord, which keeps a transaction open until its input ends. It prints once it has begun.

import { spawn } from "node:child_process";
import { createMessageConnection } from "vscode-jsonrpc/node";

const daemon = spawn(process.execPath, [process.env.SECTORD_SCRIPT, "serve", ".sectord"]);
const connection = createMessageConnection(daemon.stdout, daemon.stdin);
connection.listen();
await connection.sendRequest("initialize", {});
await connection.sendRequest("transaction/begin", {});
console.log("begun");
process.stdin.on("end", () => daemon.stdin.end()).resume();
