// What the generators need to know about a schema.

import { type TObject, type TSchema, Type } from "@sinclair/typebox";
import type { Method, Notification } from "../method.ts";
import { methods, notifications } from "../methods.ts";
import { pageBounds, where } from "../schemas.ts";

export interface Field {
  name: string;
  schema: TSchema;
  isRequired: boolean;
}

export const allMethods: [string, Method][] = Object.entries<Method>(methods);

/** A method as the clients offer it. `stubName` is its name there, if that is not the one on the wire. */
export type ClientMethod = [name: string, method: Method, stubName?: string];

export const clientMethods = allMethods.flatMap(([name, method]): ClientMethod[] => {
  // A page is another form of result, so only the clients' own loops ask for one.
  if (name !== "vfile/delete")
    return [[name, { ...method, params: Type.Omit(method.params, Object.keys(pageBounds)) }]];
  // It takes one of two parameters, so the clients have a call for each.
  const only = (field: string): TObject => Type.Required(Type.Pick(method.params, ["file", field]));
  const byKey = "Removes the record that `get` gives for this key. `false` if there is none.";
  return [
    [
      name,
      { ...method, params: only("rid"), doc: "Removes the record with this id. `false` if the id is not in use." },
    ],
    [name, { ...method, params: only("key"), doc: byKey, classic: undefined }, "deleteByKey"],
  ];
});

export const allNotifications: [string, Notification][] = Object.entries<Notification>(notifications);

export function fieldsOf(schema: TSchema): Field[] {
  const { properties = {}, required = [] } = schema as TObject;
  return Object.entries(properties).map(([name, field]) => ({
    name,
    schema: field,
    isRequired: required.includes(name),
  }));
}

/** The schema of the members that an object does not list, if it says what they are. */
export function otherMembersOf({ additionalProperties, patternProperties = {} }: TSchema): TSchema | undefined {
  return typeof additionalProperties === "object" ? additionalProperties : Object.values<TSchema>(patternProperties)[0];
}

export function childrenOf(schema: TSchema): TSchema[] {
  const { anyOf = [], items = [] } = schema;
  return [fieldsOf(schema).map((field) => field.schema), anyOf, items, otherMembersOf(schema) ?? []].flat();
}

/** Whether the schema has a field of this name, at any depth. */
export function hasField(schema: TSchema, name: string): boolean {
  return name in (schema.properties ?? {}) || childrenOf(schema).some((child) => hasField(child, name));
}

/** `Type.Optional` copies a schema, so identity cannot tell. */
export function isSameSchema(left: TSchema, right: TSchema): boolean {
  return JSON.stringify(left) === JSON.stringify(right);
}

/** The schema's name, if it has one. The levels inside a `Where` are `Where`s too. */
export function titleOf(schema: TSchema): string | undefined {
  return isSameSchema(schema, where.properties.$not) ? where.title : schema.title;
}

/** The methods that make a file's object, and so belong to the store. */
export function isCreation(method: string): boolean {
  return /\/(create|define|definition)$/.test(method);
}

/** The kinds of file that 0.2.0 had. Its programs may treat them as all there are, so `kind` keeps this type. */
export const RELEASED_FILE_KINDS = ["key", "vfile", "index", "text"];
export const fileKind: TSchema = methods["store/inspect"].result.properties.kind;

/** Every schema with a title, by name. */
export function namedTypes(): [string, TSchema][] {
  const found = new Map<string, TSchema>();
  const visit = (schema: TSchema): void => {
    if (schema.title && !found.has(schema.title)) found.set(schema.title, schema);
    childrenOf(schema).forEach(visit);
  };
  for (const [, { params, result }] of allMethods) [params, result].forEach(visit);
  for (const [, { params }] of allNotifications) visit(params);
  return [...found].sort(([left], [right]) => (left < right ? -1 : 1));
}
