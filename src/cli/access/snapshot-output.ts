import { createHash, type Hash } from "node:crypto";
import { CommandError } from "../terminal/failures.ts";
import { write } from "../terminal/output.ts";
import type { Connection } from "./connection.ts";

export type Print = (text: string) => Promise<void>;

/**
 * Prints what `produce` reads from one snapshot. A snapshot ends when the store changes owner, and printed text
 * cannot be taken back. So `produce` runs again on a new one, and printing goes on if it starts with the same text.
 */
export function printFromSnapshot<Value>(
  connection: Connection,
  produce: (snapshot: number, print: Print) => Promise<Value>,
): Promise<Value> {
  const output = new ResumableOutput();
  return connection.repeatOn("Expired", async () => {
    output.rewind();
    const snapshot = await connection.call("snapshot/open", {});
    const value = await produce(snapshot, (text) => output.print(text));
    output.checkCaughtUp();
    return value;
  });
}

class ResumableOutput {
  private readonly printed: Hash = createHash("sha256");
  private printedLength = 0;
  private repeated: Hash = createHash("sha256");
  private lengthToRepeat = 0;

  rewind(): void {
    this.repeated = createHash("sha256");
    this.lengthToRepeat = this.printedLength;
  }

  async print(text: string): Promise<void> {
    const old = text.slice(0, this.lengthToRepeat);
    if (old !== "") {
      this.repeated.update(old);
      this.lengthToRepeat -= old.length;
      if (this.lengthToRepeat === 0 && !this.repeated.digest().equals(this.printed.copy().digest())) throw changed();
    }
    const fresh = text.slice(old.length);
    if (fresh === "") return;
    this.printed.update(fresh);
    this.printedLength += fresh.length;
    await write(fresh);
  }

  checkCaughtUp(): void {
    if (this.lengthToRepeat > 0) throw changed();
  }
}

function changed(): CommandError {
  const cause = "The snapshot ended, as it does when the store changes owner, and what was printed has changed since.";
  return new CommandError("Changed", `${cause} The output is incomplete, so run the command again.`);
}
