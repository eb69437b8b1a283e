// Reads what a person types after --order-by.

import { quoted } from "../../../protocol/errors.ts";
import { findName } from "../formats/field-names.ts";
import { UsageError } from "../terminal/failures.ts";

export interface Order {
  /** Undefined for the file's own order. */
  field?: string;
  isDescending: boolean;
}

const SIGN_AND_DIRECTION = /^([+-]?)(.*?)(?:[\s:,]+(asc|desc)(?:ending)?)?$/is;

/** A known field wins over any other reading of its name, such as `-x` or `rid`. */
export function parseOrder(typed: string[], known: string[]): Order {
  if (typed.length === 0) return { isDescending: false };
  const [text] = typed;
  if (typed.length > 1) throw severalFields(typed.join(","));
  const literal = findName(text, known);
  if (literal !== undefined) return { field: literal, isDescending: false };

  const [, sign, name, direction] = SIGN_AND_DIRECTION.exec(text.trim()) ?? [];
  const isDescending = sign === "-" || direction?.toLowerCase() === "desc";
  const field = findName(name, known);
  if (field !== undefined) return { field, isDescending };
  if (name.includes(",")) throw severalFields(text);
  return name === "rid" ? { isDescending } : { field: name, isDescending };
}

function severalFields(text: string): UsageError {
  return new UsageError(`--order-by takes one field, not ${quoted(text)}. Ties are in order of id.`);
}
