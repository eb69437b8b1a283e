/** A call's `select`, if it has one. */
export type Selection = readonly string[] | undefined;

/** What `select` leaves of a record. Only the top-level fields that it names are known to be there, and whole. */
export type Selected<Value, Fields extends Selection> = Fields extends readonly (infer Field)[]
  ? Value extends object
    ? Parts<Value> & (string extends Field ? unknown : Pick<Value, Field & keyof Value>)
    : unknown
  : Value;

type Parts<Value> = Value extends object ? { [Name in keyof Value]?: Parts<Value[Name]> } : Value;
