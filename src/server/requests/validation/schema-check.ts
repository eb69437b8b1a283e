import { runInThisContext } from "node:vm";
import { type CheckName, checkCode } from "../../../../protocol/checks.ts";
import { methods } from "../../../../protocol/methods.ts";
import { fieldMatch, textCondition } from "../../../../protocol/schemas.ts";
import { findMismatch, type Mismatch } from "../mismatch.ts";
import { respellNones } from "./nones.ts";

type Check = (value: unknown) => boolean;

/** Compiled on first use, which keeps them out of the start-up time. A host may forbid `new Function`, but not `vm`. */
const checks = new Map<CheckName, Check>();

export function checkAgainst(name: CheckName, value: unknown): Mismatch | undefined {
  let fits = checks.get(name);
  if (!fits) {
    fits = runInThisContext(`(() => {${checkCode[name]}})()`) as Check;
    checks.set(name, fits);
  }
  if (fits(value)) return undefined;
  const schema = name === "match" ? fieldMatch : name === "text" ? textCondition : methods[name].params;
  respellNones(schema, value);
  if (fits(value)) return undefined;
  return findMismatch(schema, value, "") ?? { field: "params", problem: "must fit the schema" };
}
