import type { Members } from "../../files/values/members.ts";
import { driveTask, isTask } from "../../storage/task.ts";
import { checkRequest } from "../handlers/run.ts";
import { cancelled } from "../requests/failures.ts";
import type { Request } from "../session/call.ts";
import { TimeSlice } from "./time-slice.ts";

/** The checked parameters, or a promise of them once the check has had to give way. Later requests must wait for that. */
export function checkInSlices(request: Pick<Request, "method" | "params" | "token">): Members | Promise<Members> {
  const outcome = checkRequest(request.method, request.params);
  if (!isTask(outcome)) return outcome;
  const slice = new TimeSlice(performance.now());
  const pause = async (): Promise<void> => {
    await slice.giveWay();
    if (request.token.isCancellationRequested) throw cancelled();
  };
  return driveTask(outcome, () => (slice.isOver ? pause() : undefined));
}
