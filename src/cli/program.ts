import { Command, CommanderError } from "commander";
import { VERSION } from "../../protocol/version.ts";
import { addBackup } from "./commands/backup.ts";
import { addCall } from "./commands/call.ts";
import { exampleText } from "./commands/command.ts";
import { addCompact } from "./commands/compact.ts";
import { addExport } from "./commands/export.ts";
import { addGrep, GREP_FAILURE_STATUS } from "./commands/grep.ts";
import { addImport } from "./commands/import.ts";
import { addInspect } from "./commands/inspect.ts";
import { addLs } from "./commands/ls.ts";
import { addQuery } from "./commands/query.ts";
import { addReindex } from "./commands/reindex.ts";
import { addSearch } from "./commands/search.ts";
import { addServe } from "./commands/serve.ts";
import { addVerify } from "./commands/verify.ts";
import { describeFailure, FAILURE_STATUS, USAGE_STATUS, UsageError } from "./terminal/failures.ts";
import { catchSignals, type Interrupted, interruption } from "./terminal/interruption.ts";
import { OutputClosed, printDiagnostic, write } from "./terminal/output.ts";
import { clearProgress } from "./terminal/progress.ts";

const COMMANDS = [
  addServe,
  addImport,
  addExport,
  addQuery,
  addSearch,
  addGrep,
  addLs,
  addVerify,
  addReindex,
  addCompact,
  addBackup,
  addCall,
  addInspect,
];

const EXAMPLES = [
  "ctags -R -f - src | sectord import store - --into symbols --index name",
  "sectord query store symbols --where name^=parse --order-by name",
  "sectord search store symbols readfile",
  "sectord export store symbols --format csv > symbols.csv",
  "sectord import --help",
];

/** Runs one command, and resolves with its exit status once the store is closed and the output is out. */
export async function runProgram(args: string[]): Promise<number> {
  catchSignals();
  let helpText = "";
  let usageText = "";
  const program = new Command("sectord")
    .description("A crash-safe store of key files, record files and indexes, for editor tools.")
    .version(VERSION)
    .option("--json", "print results and errors as JSON")
    .addHelpText("after", `${exampleText(EXAMPLES)}\n\nExit status: 0 done, 1 failed or damaged, 2 bad command line.`)
    .configureHelp({
      showGlobalOptions: true,
      // With its arguments, a command leaves too little room to wrap its description.
      subcommandTerm: (command) => command.name(),
    })
    .configureOutput({
      writeOut: (text) => {
        helpText += text;
      },
      writeErr: (text) => {
        usageText += text;
      },
    })
    .exitOverride();
  for (const addCommand of COMMANDS) addCommand(program);

  try {
    await program.parseAsync(args, { from: "user" }).catch(async (error: unknown) => {
      if (!(error instanceof CommanderError)) throw error;
      if (error.exitCode === 0) return write(helpText);
      if (error.code !== "commander.help") throw usageError(error, program);
      for (const line of usageText.trimEnd().split("\n")) await printDiagnostic(line);
      process.exitCode = USAGE_STATUS;
    });
  } catch (error) {
    const status = program.args[0] === "grep" ? GREP_FAILURE_STATUS : FAILURE_STATUS;
    if (!(error instanceof OutputClosed)) return await reportFailure(error, program.opts().json, status);
  } finally {
    clearProgress();
  }
  return Number(process.exitCode ?? 0);
}

function usageError(error: CommanderError, program: Command): UsageError {
  const problem = error.message
    .replace(/^error: /, "")
    .replace("\n", " ")
    .replace(/\.$/, "");
  const command = program.commands.find((candidate) => candidate.name() === program.args[0]);
  return new UsageError(`${problem}. See sectord ${command ? `${command.name()} ` : ""}--help.`);
}

async function reportFailure(error: unknown, isJson: boolean, status: number): Promise<number> {
  const failure = describeFailure(error);
  if (interruption.aborted && failure?.name !== "OutcomeUnknown") return (interruption.reason as Interrupted).status;
  if (!failure) throw error;
  if (failure.name === "Expired") {
    failure.message = "The store kept changing owner, or changed too much, while this command ran. Run it again.";
  }
  await printDiagnostic(isJson ? JSON.stringify({ error: failure }) : `sectord: ${failure.message}`);
  return error instanceof UsageError ? USAGE_STATUS : status;
}
