// Typed arrays inside JSON records. On the wire they are `{"$bytes": base64}` and `{"$float32": base64}`.

import { endianness } from "node:os";

type Members = Record<string, unknown>;

const IS_BIG_ENDIAN = endianness() === "BE";

/** `instanceof` would miss an array from another realm. */
function typedArrayName(value: unknown): string | undefined {
  return ArrayBuffer.isView(value) ? Reflect.get(value, Symbol.toStringTag) : undefined;
}

export function isBytes(value: unknown): value is Uint8Array {
  return typedArrayName(value) === "Uint8Array";
}

export function isBinary(value: unknown): value is Uint8Array | Float32Array {
  return isBytes(value) || typedArrayName(value) === "Float32Array";
}

export function bufferOf(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

/** A quick look at JSON text, which spares most answers a walk. */
export function mayHoldBinary(json: string): boolean {
  return json.includes('$bytes"') || json.includes('$float32"');
}

/** A copy with the typed arrays in their wire form. */
export function encodeBinary(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(encodeBinary);
  if (isBytes(value)) return { $bytes: bufferOf(value).toString("base64") };
  if (isBinary(value)) {
    const littleEndian = IS_BIG_ENDIAN ? Buffer.from(bufferOf(value)).swap32() : bufferOf(value);
    return { $float32: littleEndian.toString("base64") };
  }
  const copy: Members = { ...value };
  for (const name in copy) copy[name] = encodeBinary(copy[name]);
  return copy;
}

/** Puts typed arrays in the place of their wire form, changing `value` itself. */
export function decodeBinary(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  const members = value as Members;
  const names = Object.keys(members);
  const decoded = names.length === 1 && typedArrayOf(names[0], members[names[0]]);
  if (decoded) return decoded;
  for (const name of names) {
    if (typeof members[name] === "object") members[name] = decodeBinary(members[name]);
  }
  return value;
}

function typedArrayOf(name: string, base64: unknown): Uint8Array | Float32Array | undefined {
  if ((name !== "$bytes" && name !== "$float32") || typeof base64 !== "string") return undefined;
  const buffer = Buffer.from(base64, "base64");
  if (buffer.toString("base64") !== base64) return undefined;
  // Both copy, because a small Buffer is a window on a pool that holds other data.
  if (name === "$bytes") return new Uint8Array(buffer);
  if (buffer.length % Float32Array.BYTES_PER_ELEMENT !== 0) return undefined;
  return new Float32Array(new Uint8Array(IS_BIG_ENDIAN ? buffer.swap32() : buffer).buffer);
}
