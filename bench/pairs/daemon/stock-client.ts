import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import type { Samples } from "../../measure.ts";
import { type PairJob, Workload } from "../names.ts";
import { type LookUp, timePipelined, timeSingly } from "./look-ups.ts";

export async function measureStockPair(job: PairJob): Promise<Samples> {
  const workload = new Workload(job.namesPath);
  const server = spawn(process.execPath, [fileURLToPath(new URL("stock-server.mjs", import.meta.url))]);
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  connection.listen();
  const lookUp: LookUp = (value) => connection.sendRequest("cursor/seekGe", { cursor: 1, value });
  const { early, seek } = await timePipelined(lookUp, workload);
  const samples = { early, pipelined: { value: seek.value }, single: await timeSingly(lookUp, workload) };
  connection.dispose();
  server.stdin.end();
  await once(server, "close");
  return samples;
}
