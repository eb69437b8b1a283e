// Reads what a person types after --order-by.

import { quoted } from "../../../protocol/errors.ts";
import type { OrderItem } from "../../../protocol/schemas.ts";
import { findName, splitNames } from "../formats/field-names.ts";
import { UsageError } from "../terminal/failures.ts";

export interface Order {
  /** Undefined for the file's own order. */
  orderBy?: string | OrderItem[];
  reverse: boolean;
}

const MODIFIER = /[\s:]+(asc(?:ending)?|desc(?:ending)?|ignore-case|ignore-accents|numeric|locale=[\w-]+)$/i;
/** In `price,desc` the comma starts no second field. */
const DIRECTION_AFTER_COMMA = /,\s*((?:asc|desc)(?:ending)?)$/i;

export function parseOrderItems(typed: string[], known: string[]): OrderItem[] {
  return typed.flatMap((text) => splitNames(joinDirection(text, known), known)).map((text) => parseItem(text, known));
}

/** For records, whose id may be the last field. */
export function parseOrder(typed: string[], known: string[], isReversed: boolean): Order {
  const items = parseOrderItems(typed, known);
  const idAt = known.includes("rid") ? -1 : items.findIndex((item) => item.field === "rid");
  if (idAt >= 0 && idAt < items.length - 1) throw new UsageError("In --order-by, nothing can follow rid.");
  // Only a reversed order has descending ids as its last tie-break. One field downwards has always been that.
  const last = items.at(-1);
  const flips = last?.descending === true && (idAt >= 0 || items.length === 1);
  const fields = items.slice(0, idAt < 0 ? undefined : idAt).map((item) => ({
    ...item,
    descending: (item.descending === true) !== flips,
  }));
  const reverse = flips !== isReversed;
  const [first] = fields;
  const isPlain = fields.length === 1 && !first.descending && Object.keys(first).length === 2;
  return { orderBy: isPlain ? first.field : first && fields, reverse };
}

export function orderedFields({ orderBy = [] }: Order): string[] {
  return typeof orderBy === "string" ? [orderBy] : orderBy.map((item) => item.field);
}

function joinDirection(text: string, known: string[]): string {
  const direction = DIRECTION_AFTER_COMMA.exec(text)?.[1];
  const isField = direction && (findName(text, known) ?? findName(direction, known));
  return isField ? text : text.replace(DIRECTION_AFTER_COMMA, ":$1");
}

/** A known field wins over any other reading of its name, such as `-x` or `short desc`. */
function parseItem(typed: string, known: string[]): OrderItem {
  const field = findName(typed, known);
  if (field !== undefined) return { field };
  const text = typed.trim();
  if (text === "") throw new UsageError(`--order-by needs the name of a field, not ${quoted(typed)}.`);
  const [suffix, modifier] = MODIFIER.exec(text.toLowerCase()) ?? [];
  if (suffix) {
    const item = parseItem(text.slice(0, -suffix.length), known);
    if (modifier === "ignore-case") return { ...item, ignoreCase: true };
    if (modifier === "ignore-accents") return { ...item, ignoreAccents: true };
    if (modifier === "numeric") return { ...item, numeric: true };
    if (modifier.startsWith("locale=")) return { ...item, locale: modifier.slice("locale=".length) };
    return { ...item, descending: modifier.startsWith("desc") };
  }
  return /^[+-]/.test(text) ? { ...parseItem(text.slice(1), known), descending: text[0] === "-" } : { field: text };
}
