// A line ends at `\n` or `\r\n`. Nothing after the last line end is no line.

const CARRIAGE_RETURN = 0x0d;
const BYTE_ORDER_MARK = 0xfeff;

/** Where the line after the one with this position starts, or else the text ends. */
export function nextLineAfter(text: string, position: number): number {
  return text.indexOf("\n", position) + 1 || text.length;
}

/** Where the line with this position starts. */
export function lineStartAt(text: string, position: number): number {
  return position === 0 ? 0 : text.lastIndexOf("\n", position - 1) + 1;
}

/** The line between two starts, without its end. */
export function lineBetween(text: string, start: number, next: number): string {
  if (text[next - 1] !== "\n") return text.slice(start, next);
  return text.slice(start, next - (next - 2 >= start && text.charCodeAt(next - 2) === CARRIAGE_RETURN ? 2 : 1));
}

export function countLineEnds(text: string, from = 0, to: number = text.length): number {
  let count = 0;
  for (let at = text.indexOf("\n", from); at >= 0 && at < to; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** An editor shows no byte order mark, so `^` must match behind one. */
export function withoutMark(text: string): string {
  return text.charCodeAt(0) === BYTE_ORDER_MARK ? text.slice(1) : text;
}

/** Cuts a text at the first line end behind every `length` units. Even an empty text has one part. */
export function* cutAtLineEnds(text: string, length: number): Iterable<{ start: number; text: string }> {
  let start = 0;
  do {
    const end = nextLineAfter(text, start + length - 1);
    yield { start, text: text.slice(start, end) };
    start = end;
  } while (start < text.length);
}

/** Whether a surrogate pair starts here. */
export function isPairAt(text: string, at: number): boolean {
  return (text.codePointAt(at) ?? 0) > 0xffff;
}
