import fc from "fast-check";
import { expect, test } from "vitest";
import { checkCode } from "../../protocol/checks.ts";
import { methods } from "../../protocol/methods.ts";
import { findMismatch } from "../../src/server/requests/mismatch.ts";

const anything = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(0, -1, 1.5, 1025, 2 ** 53));

/** Mostly what the schema asks for, so that the one fault can lie deep inside. */
function nearly(schema) {
  return fc.oneof({ arbitrary: fitting(schema), weight: 8 }, { arbitrary: anything, weight: 1 });
}

function fitting(schema) {
  if (schema.const !== undefined) return fc.constant(schema.const);
  if (schema.anyOf) return fc.oneof(...schema.anyOf.map(fitting));
  if (Array.isArray(schema.items)) return fc.tuple(...schema.items.map(nearly));
  if (schema.items) return fc.array(nearly(schema.items), { maxLength: 2 });
  if (schema.type !== "object") return fc.constant({ string: "a", boolean: true }[schema.type] ?? 1);
  const members = Object.entries(schema.properties).map(([name, member]) => [name, nearly(member)]);
  if (schema.additionalProperties) members.push(["other", nearly(schema.additionalProperties)]);
  return fc.record(Object.fromEntries(members), { requiredKeys: schema.required ?? [], noNullPrototype: true });
}

test("parameters are given a reason exactly when their check refuses them", () => {
  for (const [name, { params }] of Object.entries(methods)) {
    const fits = new Function(checkCode[name])();
    const agrees = (value) => {
      expect(findMismatch(params, value, "") === undefined, name).toBe(fits(value));
    };
    fc.assert(fc.property(nearly(params), agrees), { seed: 1, numRuns: 100 });
  }
});
