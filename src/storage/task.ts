/**
 * Long work, written as a generator so that it costs nothing extra when it turns out to be short.
 * A bare `yield` offers a pause, and is where cancellation may be thrown in. Yielding a promise waits for it.
 * No cache address is valid across a yield.
 */
export type Task<Result> = Generator<Promise<unknown> | undefined, Result, unknown>;

const ALL_GENERATORS: object = Object.getPrototypeOf(resultOf.prototype);

export function isTask<Result>(value: Result | Task<Result>): value is Task<Result> {
  return Object.prototype.isPrototypeOf.call(ALL_GENERATORS, value as object);
}

export function* resultOf<Result>(value: Result | Task<Result>): Task<Result> {
  return isTask(value) ? yield* value : value;
}

/** Decides at each bare `yield` whether to pause. If its promise is rejected, the error is thrown into the task. */
export type Pause = () => Promise<unknown> | undefined;

/** The task's result, or a promise of it once the task has had to wait. */
export function driveTask<Result>(task: Task<Result>, pause?: Pause): Result | Promise<Result> {
  const advance = (first: ReturnType<Task<Result>["next"]>): Result | Promise<Result> => {
    let step = first;
    for (; !step.done; step = task.next()) {
      const wait = step.value ?? pause?.();
      if (!wait) continue;
      return wait.then(
        () => advance(task.next()),
        (error: unknown) => advance(task.throw(error)),
      );
    }
    return step.value;
  };
  return advance(task.next());
}

/** Runs a task to its end, taking none of the pauses it offers. */
export async function runTask<Result>(task: Task<Result>): Promise<Result> {
  return driveTask(task);
}

/** Runs a task that never waits for a promise. */
export function runAtOnce<Result>(work: Result | Task<Result>): Result {
  if (!isTask(work)) return work;
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step.value;
    if (step.value) throw new Error("A task waited where it must not.");
  }
}

/** Reports how much of some work is done, from 0 to 1. */
export type Progress = (fraction: number) => void;
