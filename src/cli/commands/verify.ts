import type { Command } from "commander";
import type { Result } from "../../../protocol/methods.ts";
import { PROGRESS, readStore } from "../access/connection.ts";
import { describeFailure, FAILURE_STATUS } from "../terminal/failures.ts";
import { report } from "../terminal/output.ts";
import { counted } from "../terminal/text.ts";
import { storeCommand } from "./command.ts";

export function addVerify(program: Command): void {
  storeCommand(program, "verify", "check every checksum, tree and bound index; exit 1 on damage", [
    "sectord verify store",
    "sectord verify store symbols --json",
  ])
    .argument("[name]", "check only this file")
    .action(async (directory: string, file: string | undefined) => {
      const verification = await verify(directory, file);
      const { ok, problems } = verification;
      // Set before printing, so that it holds under `| head` too.
      if (!ok) process.exitCode = FAILURE_STATUS;
      await report(program.opts().json, verification, () => [
        ...problems.map((problem) => problem.message),
        ok ? "ok: no damage found." : `Found ${counted(problems.length, "problem")}.`,
      ]);
    });
}

async function verify(directory: string, file: string | undefined): Promise<Result<"store/verify">> {
  try {
    return await readStore(directory, (connection) => connection.call("store/verify", { file, ...PROGRESS }));
  } catch (error) {
    // A store that is too damaged to open is a finding like any other.
    const failure = describeFailure(error);
    if (failure?.name !== "Corrupt" && failure?.name !== "UnsupportedFormat") throw error;
    return {
      ok: false,
      problems: [{ file: failure.file ?? "", sector: failure.sector ?? 0, message: failure.message }],
    };
  }
}
