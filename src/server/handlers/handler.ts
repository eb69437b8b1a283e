import type { MethodName, Params, Result } from "../../../protocol/methods.ts";
import type { Task } from "../../storage/task.ts";
import type { CallContext } from "../session/call-context.ts";
import type { JsonBytes } from "../wire/json-bytes.ts";

export type Handler<Name extends MethodName> = (
  params: Params<Name>,
  context: CallContext,
) => Result<Name> | JsonBytes | Task<Result<Name> | JsonBytes>;

/** A handler for each of the named methods. Those of `write` methods run inside `context.write`. */
export type Handlers<Names> = { [Name in Names & MethodName]: Handler<Name> };
