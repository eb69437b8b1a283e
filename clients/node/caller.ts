import type { LongCallOptions } from "./call.ts";
import { invalidParameter } from "./errors.ts";
import type { MethodName } from "./generated/protocol.ts";
import { rangeTranslation } from "./ranges.ts";
import type { Route } from "./route.ts";
import type { Translation } from "./translation.ts";

/** The base of every object that calls the daemon. */
export abstract class Caller {
  constructor(
    protected readonly route: Route,
    protected readonly translation?: Translation,
  ) {}

  protected send<Result>(method: MethodName, params: object, options?: LongCallOptions): Promise<Result> {
    return this.route.send(method, params, options, this.translation);
  }

  /** Only strings and JSON records are searched, so only ranges and typed arrays need translating. */
  protected sendSearch<Result>(method: MethodName, params: object, options?: LongCallOptions): Promise<Result> {
    return this.route.send(method, params, options, {
      ...rangeTranslation,
      holdsBinary: this.translation?.holdsBinary,
    });
  }

  protected routeOf(scope: Caller): Route {
    if (scope?.route?.gate === this.route.gate) return scope.route;
    throw invalidParameter("scope", "must be the store that this object came from, or its transaction or snapshot");
  }
}
