import type { JsonWriter } from "../values/json-writer.ts";
import type { Projection } from "../values/projection.ts";
import { CLOSE_BRACE, COMMA, OPEN_BRACE } from "../values/punctuation.ts";
import { withoutPausing } from "../work/pacing.ts";
import type { Shape } from "./shapes.ts";
import { DictionaryColumn, lackingMember, type Resolver, type StoredColumn, valueIn } from "./stored-column.ts";

/**
 * Writes what a row has in a column as JSON, straight from its bytes where it can. Says whether it wrote anything:
 * a projection may leave nothing.
 */
export function writeRow(
  column: StoredColumn,
  row: number,
  projection: Projection | undefined,
  resolver: Resolver,
  json: JsonWriter,
): boolean {
  const code = column.codeAt(row);
  if (!projection && column.copy(code, json)) return true;
  if (column instanceof DictionaryColumn) {
    const shape = column.shapeOf(code);
    if (shape) return writeMembers(column, shape, row, projection, resolver, json);
  }
  const whole = valueIn(column, row, resolver);
  if (whole === undefined) throw lackingMember();
  const value = projection ? withoutPausing(projection.apply(whole)) : whole;
  if (value !== undefined) json.value(value);
  return value !== undefined;
}

function writeMembers(
  column: DictionaryColumn,
  { positions, names, labels }: Shape,
  row: number,
  projection: Projection | undefined,
  resolver: Resolver,
  json: JsonWriter,
): boolean {
  const start = json.length;
  for (let at = 0; at < positions.length; at++) {
    const part = projection ? projection.of(names[at]) : true;
    if (!part) continue;
    const memberStart = json.length;
    json.byte(memberStart === start ? OPEN_BRACE : COMMA);
    json.write(labels[at]);
    const inner = part === true ? undefined : part;
    if (!writeRow(column.member(positions[at]), row, inner, resolver, json)) json.length = memberStart;
  }
  if (json.length > start) json.byte(CLOSE_BRACE);
  else if (!projection) json.write("{}");
  return json.length > start;
}
