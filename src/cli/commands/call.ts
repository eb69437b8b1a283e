import type { Command } from "commander";
import { quoted } from "../../../protocol/errors.ts";
import { type MethodName, methods, type Params } from "../../../protocol/methods.ts";
import { openRpcDocument } from "../../../protocol/openrpc.ts";
import { prepareParams } from "../../server/handlers/run.ts";
import { traitsOf } from "../../server/requests/traits.ts";
import { isMethodName } from "../../server/requests/validation.ts";
import { type Connection, readStore, withStore } from "../access/connection.ts";
import { withNewOrExistingStore } from "../access/new-store.ts";
import { parseJsonArgument } from "../arguments/json-argument.ts";
import { fieldsOf } from "../formats/field-names.ts";
import { decodeText } from "../import/input/decode.ts";
import { detectEncoding } from "../import/input/encoding.ts";
import { Input } from "../import/input/input.ts";
import { CommandError, UsageError } from "../terminal/failures.ts";
import { printLines, report } from "../terminal/output.ts";
import { storeCommand } from "./command.ts";

export function addCall(program: Command): void {
  storeCommand(program, "call", "call one protocol method, attaching the files it names, and print the result", [
    `sectord call store vfile/fetch '{"file": "symbols", "rid": 1}'`,
    `sectord call store key/create '{"file": "words", "recsPerKey": "many"}'`,
    "sectord call store store/batch - < calls.json",
    "sectord call store help vfile",
  ])
    .argument("<method>", "such as store/stats; help lists them, and rpc.discover gives their schemas")
    .argument("[json]", "the parameters, or - to read them from standard input")
    .action(async (directory: string, name: string, json: string | undefined) => {
      if (name === "help") return printHelp(json ?? "", program.opts().json);
      const method = callableMethod(name);
      const text = json === "-" ? await readStandardInput() : (json ?? "{}");
      const params = prepareParams(method, parseJsonArgument(text, "the parameters"));
      const enterExisting = traitsOf({ method, params }).writes ? withStore : readStore;
      const enter = makesFile(method) ? withNewOrExistingStore : enterExisting;
      const result =
        method === "rpc.discover"
          ? openRpcDocument()
          : await enter(directory, (connection) => attachAndCall(connection, method, params));
      const isIndented = process.stdout.isTTY && !program.opts().json;
      await printLines(JSON.stringify(result, null, isIndented ? 2 : 0).split("\n"));
    });
}

function makesFile(method: string): boolean {
  return method.endsWith("/create") || method === "vfile/define";
}

function callableMethod(name: string): MethodName {
  if (name === "initialize" || name === "shutdown") throw new UsageError(`call sends ${name} by itself.`);
  if (isMethodName(name)) return name;
  const family = Object.keys(methods).filter((method) => method.startsWith(`${name.split("/")[0]}/`));
  const advice = family.length > 0 ? `There are ${family.join(", ")}.` : "sectord call DIR help lists them.";
  throw new CommandError("MethodNotFound", `There is no method ${quoted(name)}. ${advice}`);
}

function printHelp(prefix: string, isJson: boolean | undefined): Promise<void> {
  const listed = Object.entries(methods)
    .filter(([method]) => method.startsWith(prefix) && method !== "initialize" && method !== "shutdown")
    .map(([method, { params, doc }]) => {
      const required: string[] = params.required ?? [];
      return {
        method,
        params: Object.keys(params.properties).map((name) => (required.includes(name) ? name : `${name}?`)),
        doc,
      };
    });
  if (listed.length === 0) throw new CommandError("MethodNotFound", `No method starts with ${quoted(prefix)}.`);
  return report(isJson, listed, () =>
    listed.flatMap(({ method, params, doc }) => [`${method} {${params.join(", ")}}`, `    ${doc}`]),
  );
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
    const [kind] = call.method.split("/");
    if ((kind !== "key" && kind !== "vfile") || makesFile(call.method) || !fieldsOf(call.params).includes("file"))
      continue;
    const { file } = call.params as { file: string };
    if (!attached.has(file)) await connection.call(`${kind}/attach`, { file });
    attached.add(file);
  }
  return connection.call(method, params as Params<MethodName>);
}
