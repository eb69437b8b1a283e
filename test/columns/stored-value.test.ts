import { expect, test } from "vitest";
import { decodeValue, encodeValue, JSON_TEXT, JSON_WITH_BINARY } from "../../src/files/columns/stored-value.ts";

test.each([
  [{ $bytes: "" }, JSON_WITH_BINARY, "\0\0\0\0"],
  [{ $float32: "AACAPw==" }, JSON_WITH_BINARY, "\0\x01\x04\0\0\x80?\0"],
  [[{ $float32: "AACAPw==" }], JSON_WITH_BINARY, "\x01[\x01\x04\0\0\x80?\x01]"],
  [{ $bytes: { $bytes: "AQ==" } }, JSON_WITH_BINARY, '\n{"$bytes":\0\x01\x01\x01}'],
  [{ $bytes: "AB==" }, JSON_TEXT, '{"$bytes":"AB=="}'],
  [{ $bytes: "AA==", $float32: "" }, JSON_TEXT, '{"$bytes":"AA==","$float32":""}'],
])("a binary value is stored raw, alone or inside another, and a lookalike as text: %j", (value, type, bytes) => {
  expect(encodeValue(value)).toEqual({ type, bytes });
  expect(decodeValue(type, bytes)).toEqual(value);
});
