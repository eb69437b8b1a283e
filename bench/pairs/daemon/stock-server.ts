// Answers every request with null: what stock vscode-jsonrpc costs by itself.

import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";

const connection = createMessageConnection(
  new StreamMessageReader(process.stdin),
  new StreamMessageWriter(process.stdout),
);
connection.onRequest("cursor/seekGe", () => null);
connection.listen();
