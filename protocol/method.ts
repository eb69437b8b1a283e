import { type TObject, type TProperties, type TSchema, Type } from "@sinclair/typebox";

/**
 * What a method does to the store, which decides how the daemon runs it.
 * - `read`: reads files, and takes `snapshot`.
 * - `write`: changes the contents of files, atomically.
 * - `session`: changes only this connection's attachments and cursors.
 * - `define`: creates, deletes or rebuilds files.
 * - `control`: acts on the store or the connection as a whole.
 * - `lifecycle`: needs no open store.
 *
 * `store/batch` takes the first three.
 */
export type Effect = "read" | "write" | "session" | "define" | "control" | "lifecycle";

/** What the daemon must know of a method to hold it back, refuse it, or send it to another owner. */
export interface Traits {
  /** It needs the right to write. */
  writes: boolean;
  /** Running it twice does no harm, so it is sent again when the store's owner dies without answering. */
  repeatable: boolean;
  /** It works through the connection's transaction, and fails when that has been lost. */
  joinsTransaction: boolean;
}

/** A method has the traits of its effect, except for those that its description gives. */
export const TRAITS: Record<Effect, Traits> = {
  read: { writes: false, repeatable: true, joinsTransaction: true },
  session: { writes: false, repeatable: true, joinsTransaction: true },
  write: { writes: true, repeatable: false, joinsTransaction: true },
  define: { writes: true, repeatable: false, joinsTransaction: true },
  control: { writes: false, repeatable: true, joinsTransaction: false },
  lifecycle: { writes: false, repeatable: false, joinsTransaction: false },
};

export interface Description {
  doc: string;
  /** The operation's name in the Pascal library it follows. */
  classic?: string;
}

export interface Method<Params extends TSchema = TObject, Result extends TSchema = TSchema>
  extends Description,
    Traits {
  effect: Effect;
  params: Params;
  result: Result;
}

export interface Notification<Params extends TSchema = TObject> {
  doc: string;
  sender: "client" | "daemon";
  params: Params;
}

/** An object that refuses properties it does not list. */
export function closedObject<Properties extends TProperties>(
  properties: Properties,
  title?: string,
): TObject<Properties> {
  return Type.Object(properties, { additionalProperties: false, ...(title && { title }) });
}

export function method<Properties extends TProperties, Result extends TSchema>(
  effect: Effect,
  params: Properties,
  result: Result,
  description: Description & Partial<Traits>,
): Method<TObject<Properties>, Result> {
  return { effect, ...TRAITS[effect], params: closedObject(params), result, ...description };
}

export const snapshot = Type.Optional(Type.Integer({ description: "Read as of this snapshot." }));

export function readingMethod<Properties extends TProperties, Result extends TSchema>(
  params: Properties,
  result: Result,
  description: Description,
): Method<TObject<Properties & { snapshot: typeof snapshot }>, Result> {
  return method("read", { ...params, snapshot }, result, description);
}
