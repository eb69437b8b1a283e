import type { IndexSettings, ValueType } from "../schema/settings.ts";
import type { ValueCodec } from "./codec.ts";
import { FloatCodec, Int64Codec, IntegerCodec, NoValueCodec } from "./numbers.ts";
import { BytesCodec, FoldedStringCodec, StringCodec } from "./strings.ts";
import { folds } from "./unicode.ts";

export const stringCodec = new StringCodec();
export const noValueCodec = new NoValueCodec();

const CODECS: Record<Exclude<ValueType, "any">, ValueCodec> = {
  uint8: new IntegerCodec(1, false),
  int8: new IntegerCodec(1, true),
  uint16: new IntegerCodec(2, false),
  int16: new IntegerCodec(2, true),
  int32: new IntegerCodec(4, true),
  int64: new Int64Codec(),
  float32: new FloatCodec(4),
  float64: new FloatCodec(8),
  string: stringCodec,
  bytes: new BytesCodec(),
};

/** For an index with a type. */
export function codecFor(settings: IndexSettings): ValueCodec {
  return folds(settings) ? new FoldedStringCodec(settings) : CODECS[settings.valueType as keyof typeof CODECS];
}
