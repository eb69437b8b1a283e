import { type TObject, type TSchema, Type } from "@sinclair/typebox";
import { TypeCompiler } from "@sinclair/typebox/compiler";
import { type MethodName, methods } from "./methods.ts";
import { fieldMatch, textCondition } from "./schemas.ts";

/** A method, or a part of a `where` that is checked by itself. */
export type CheckName = MethodName | "match" | "text";

const codeOf = (schema: TSchema): string =>
  TypeCompiler.Code(schema, { language: "javascript" }).replace(/\n +/g, "\n");

/** A `where` has any depth, so the daemon walks it and checks each match by itself. */
function withOpaqueWhere(params: TObject): TObject {
  return params.properties.where ? { ...params, properties: { ...params.properties, where: Type.Object({}) } } : params;
}

/** For each method's parameters, and for those parts: code that returns a function which says if a value fits. */
export const checkCode = {
  ...Object.fromEntries(Object.entries(methods).map(([name, { params }]) => [name, codeOf(withOpaqueWhere(params))])),
  match: codeOf(fieldMatch),
  text: codeOf(textCondition),
} as Record<CheckName, string>;
