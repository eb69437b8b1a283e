import type { Command } from "commander";
import { quoted } from "../../../protocol/errors.ts";
import { type MethodName, methods, type Params } from "../../../protocol/methods.ts";
import { openRpcDocument } from "../../../protocol/openrpc.ts";
import { prepareParams } from "../../server/handlers/run.ts";
import { isMethodName } from "../../server/requests/validation.ts";
import { type Connection, withStore } from "../access/connection.ts";
import { withNewOrExistingStore } from "../access/new-store.ts";
import { parseJsonArgument } from "../arguments/json-argument.ts";
import { fieldsOf } from "../formats/field-names.ts";
import { decodeText, detectEncoding } from "../import/input/decode.ts";
import { Input } from "../import/input/input.ts";
import { CommandError, UsageError } from "../terminal/failures.ts";
import { printLines } from "../terminal/output.ts";
import { storeCommand } from "./command.ts";

export function addCall(program: Command): void {
  storeCommand(program, "call", "call one protocol method, attaching the files it names, and print the result", [
    `sectord call store vfile/fetch '{"file": "symbols", "rid": 1}'`,
    `sectord call store key/create '{"file": "words", "recsPerKey": "many"}'`,
    "sectord call store store/batch - < calls.json",
    "sectord call store rpc.discover",
  ])
    .argument("<method>", "such as store/stats; rpc.discover describes them all")
    .argument("[json]", "the parameters, or - to read them from standard input")
    .action(async (directory: string, name: string, json = "{}") => {
      const method = callableMethod(name);
      const text = json === "-" ? await readStandardInput() : json;
      const params = prepareParams(method, parseJsonArgument(text, "the parameters"));
      const enter = method.endsWith("/create") ? withNewOrExistingStore : withStore;
      const result =
        method === "rpc.discover"
          ? openRpcDocument()
          : await enter(directory, (connection) => attachAndCall(connection, method, params));
      const isIndented = process.stdout.isTTY && !program.opts().json;
      await printLines(JSON.stringify(result, null, isIndented ? 2 : 0).split("\n"));
    });
}

function callableMethod(name: string): MethodName {
  if (name === "initialize" || name === "shutdown") throw new UsageError(`call sends ${name} by itself.`);
  if (isMethodName(name)) return name;
  const family = Object.keys(methods).filter((method) => method.startsWith(`${name.split("/")[0]}/`));
  const advice = family.length > 0 ? `There are ${family.join(", ")}.` : "rpc.discover describes them all.";
  throw new CommandError("MethodNotFound", `There is no method ${quoted(name)}. ${advice}`);
}

async function readStandardInput(): Promise<string> {
  const input = await Input.open("-");
  try {
    let text = "";
    for await (const piece of decodeText(input, await detectEncoding(input))) text += piece;
    return text;
  } finally {
    await input.close();
  }
}

async function attachAndCall(connection: Connection, method: MethodName, params: object): Promise<unknown> {
  const calls = method === "store/batch" ? (params as Params<"store/batch">).calls : [{ method, params }];
  const attached = new Set<string>();
  for (const call of calls) {
    const [kind, action] = call.method.split("/");
    if ((kind !== "key" && kind !== "vfile") || action === "create" || !fieldsOf(call.params).includes("file"))
      continue;
    const { file } = call.params as { file: string };
    if (!attached.has(file)) await connection.call(`${kind}/attach`, { file });
    attached.add(file);
  }
  return connection.call(method, params as Params<MethodName>);
}
