import { ProtocolError } from "../../protocol/errors.ts";
import { driveTask, type Task } from "./task.ts";

/** A task that never waits for a promise. */
export type Chore = Generator<undefined, void, unknown>;

/**
 * Tidying that is too long for one step and cannot be cancelled, since what it follows has already happened.
 * A chore starts at once, and lets other work in at each `yield`. If the disk refuses it, it ends, and a later
 * checkpoint or start makes up for it.
 */
export class Chores {
  private readonly running = new Set<Promise<void>>();

  constructor(private readonly hasFailed: () => boolean) {}

  start(chore: Chore): void {
    const rest = driveTask(this.whileTrusted(chore), () => new Promise((resolve) => setImmediate(resolve)));
    if (!rest) return;
    const finished = rest.finally(() => this.running.delete(finished));
    this.running.add(finished);
  }

  *finish(): Task<void> {
    if (this.running.size > 0) yield Promise.all(this.running);
  }

  private *whileTrusted(chore: Chore): Task<void> {
    try {
      while (!chore.next().done) {
        yield;
        if (this.hasFailed()) return;
      }
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
    }
  }
}
