const NON_ASCII = /[^\0-\x7f]/;
/** From this length on, a call into Node is quicker than the pattern. */
const NATIVE_CALL_LENGTH = 64;

export function isAscii(text: string): boolean {
  return text.length < NATIVE_CALL_LENGTH ? !NON_ASCII.test(text) : Buffer.byteLength(text) === text.length;
}
