import { Call, type CallOptions } from "./call.ts";
import { type Batch, Collector } from "./collector.ts";
import type { Route } from "./route.ts";

export type BatchResults<Calls> = { -readonly [Position in keyof Calls]: Awaited<Calls[Position]> };

export async function runBatch(
  route: Route,
  collect: (batch: Batch) => unknown,
  options?: CallOptions,
): Promise<unknown> {
  const collector = new Collector(route);
  let returned: unknown;
  try {
    returned = collector.run(collect);
    // The calls are JSON already, and only need a place among the other parameters.
    const paramsJson = JSON.stringify(route.adapt("store/batch", { calls: [] })).replace("[]", () =>
      collector.toJson(),
    );
    const batch = new Call("store/batch", paramsJson, options);
    route.submit(batch);
    const results = (await batch.promise) as unknown[];
    for (const [position, call] of collector.calls.entries()) call.resolve(results[position]);
  } catch (error) {
    for (const call of collector.calls) call.reject(error);
    throw error;
  }
  return Array.isArray(returned) ? Promise.all(returned) : returned;
}
