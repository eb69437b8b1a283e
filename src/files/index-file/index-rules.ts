// The errors of an index that refuses a value.

import { type ErrorName, ProtocolError, quoted } from "../../../protocol/errors.ts";
import type { IndexEntry, IndexValue } from "../../../protocol/schemas.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { fieldsOf, type IndexSettings } from "../schema/settings.ts";

type Index = FileVersion<IndexSettings>;

function refusal({ name: file, settings }: Index, lr: number, name: ErrorName, message: string): ProtocolError {
  const limit = name === "LimitExceeded" ? { limit: "maxLength" } : {};
  const record = settings.source && { rid: lr, ...("field" in settings.source && { field: settings.source.field }) };
  return new ProtocolError(name, message, { file, ...limit, ...record });
}

function describeValue({ settings }: Index, lr: number): string {
  return settings.source ? `Field "${fieldsOf(settings)[0]}" of record ${lr}` : `The value for lr ${lr}`;
}

export function wrongType(index: Index, lr: number, value: unknown, expected: string): ProtocolError {
  const problem = `${describeValue(index, lr)} is ${quoted(value)}, but the index "${index.name}" needs ${expected}`;
  return refusal(index, lr, "InvalidParams", `${problem}. Correct the record, or use an index without valueType.`);
}

export function tooLong(index: Index, lr: number, problem: string): ProtocolError {
  return refusal(index, lr, "LimitExceeded", `${describeValue(index, lr)} ${problem} in "${index.name}". Shorten it.`);
}

export function notUnique(index: Index, lr: number, holder: IndexEntry): ProtocolError {
  const problem = `The index "${index.name}" is unique, and record ${holder.lr} already has the value ${quoted(holder.value)}`;
  const error = refusal(index, lr, "ExpectationFailed", `${problem}. Use another value, or change that record.`);
  error.details.holder = holder.lr;
  return error;
}

/** For a `notUnique` whose holder the same call wrote, so that the caller will not find the value in the store. */
export function blameItem(error: ProtocolError, parameter: string, item: number): void {
  error.message = error.message.replace(
    `unique, and record ${error.details.holder}`,
    `unique, and ${parameter}[${item}]`,
  );
  error.details.holderItem = item;
}

export function checkLength(index: Index, lr: number, value: IndexValue): void {
  const { maxLength, valueType } = index.settings;
  // No character takes more than three bytes for each of its UTF-16 units.
  if (maxLength === null || 3 * (value as string).length <= maxLength) return;
  const length = Buffer.byteLength(value as string, valueType === "bytes" ? "base64" : "utf8");
  if (length > maxLength) throw tooLong(index, lr, `is ${length} bytes long, over the maxLength of ${maxLength}`);
}
