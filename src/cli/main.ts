import { parseServeArguments, serve } from "./serve.ts";
import { USAGE_STATUS, UsageError } from "./terminal/failures.ts";

const ASKS_FOR_TEXT = /^(-h|--help|-V|--version)$/;

async function main(args: string[]): Promise<void> {
  if (args[0] !== "serve" || args.some((argument) => ASKS_FOR_TEXT.test(argument))) {
    // Loaded late, so that an editor's daemon starts without the other commands and their libraries.
    const { runProgram } = await import("./program.ts");
    process.exit(await runProgram(args));
  }
  try {
    await serve(parseServeArguments(args.slice(1)));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    process.stderr.write(`sectord: ${error.message}\n`);
    process.exitCode = USAGE_STATUS;
  }
}

main(process.argv.slice(2));
