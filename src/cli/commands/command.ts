import { type Command, InvalidArgumentError } from "commander";

/** Adds a command whose first argument is the store. */
export function storeCommand(program: Command, name: string, summary: string, examples: string[]): Command {
  return program
    .command(name)
    .description(summary)
    .argument("<dir>", "the store's directory")
    .addHelpText("after", exampleText(examples));
}

export function withWhere(command: Command): Command {
  return command.option(
    "--where <condition>",
    "FIELD=VALUE, or with != < <= > >= ^= (starts) $= (ends) *= (contains); FIELD in A,B; FIELD is null; FIELD is not null; or the protocol's JSON; repeatable",
    repeated,
  );
}

/** The options that choose records, and the fields to show of them. */
export function withRecordOptions(command: Command): Command {
  return withWhere(command)
    .option("--ignore-case", "compare text without regard to case, in conditions that are not JSON")
    .option("--ignore-accents", "the same for accents")
    .option("--select <fields>", "show only these fields, as A,B; repeatable", repeated);
}

export function exampleText(examples: string[]): string {
  return `\nExamples:\n${examples.map((example) => `  ${example}`).join("\n")}`;
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(text: string, least = 0): number {
  if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
}
