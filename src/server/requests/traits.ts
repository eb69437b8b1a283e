import type { Traits } from "../../../protocol/method.ts";
import { type MethodName, methods } from "../../../protocol/methods.ts";

interface Named {
  method: MethodName;
  params: unknown;
}

/** The traits of one call: its method's, unless its parameters, which must have been checked, change them. */
export function traitsOf({ method, params }: Named): Traits {
  const declared = methods[method];
  if (method === "store/batch") {
    const write = (params as { calls: Named[] }).calls.find((call) => methods[call.method].writes);
    return write ? methods[write.method] : declared;
  }
  return declared.effect === "define" && createsIfMissing(params, method)
    ? { ...declared, repeatable: true }
    : declared;
}

export function createsIfMissing(params: unknown, method: MethodName): boolean {
  return method === "vfile/define" || (params as { ifMissing?: boolean }).ifMissing === true;
}

/** Whether the call changes what the files hold. Compacting, for one, writes but does not. */
export function changesContents(call: Named): boolean {
  const { writes, joinsTransaction } = traitsOf(call);
  return writes && joinsTransaction;
}

/** These end the transaction even when they fail or are cancelled, so nobody has to guess whether it is open. */
export function endsTransaction({ method }: Named): boolean {
  return method === "transaction/commit" || method === "transaction/rollback";
}
