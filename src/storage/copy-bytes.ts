/** Making a subarray costs more than copying a run this short by hand. */
const COPY_BY_HAND_BYTES = 64;

export function copyBytes(source: Uint8Array, start: number, length: number, target: Uint8Array, at: number): void {
  if (length > COPY_BY_HAND_BYTES) target.set(source.subarray(start, start + length), at);
  else for (let i = 0; i < length; i++) target[at + i] = source[start + i];
}

/** Up to this length, a loop over words beats a subarray too. */
const COPY_BY_WORDS_BYTES = 512;

/** As `copyBytes`, for the start of a buffer that has a view. */
export function copyStart(source: Viewed, length: number, target: Viewed, at: number): void {
  let copied = 0;
  if (length <= COPY_BY_WORDS_BYTES) {
    const from = source.view;
    const to = target.view;
    for (; copied + 4 <= length; copied += 4) to.setInt32(at + copied, from.getInt32(copied, true), true);
  }
  copyBytes(source.bytes, copied, length - copied, target.bytes, at + copied);
}

export interface Viewed {
  bytes: Uint8Array;
  view: DataView;
}
