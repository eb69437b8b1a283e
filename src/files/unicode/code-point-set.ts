/** The ends of ASCII, of the basic plane and of Unicode. A set is decoded up to the first that it needs. */
const EXTENTS = [0x80, 0x10000, 0x110000];

export class CodePointSet {
  private members = new Uint8Array(0);

  /** `table` has the lengths of the gaps and of the runs of members, in turn and in base 36. */
  constructor(private readonly table: string) {}

  has(codePoint: number): boolean {
    if (codePoint >= this.members.length) this.decodeThrough(codePoint);
    return this.members[codePoint] === 1;
  }

  /** The offset of the first member from `from` on, or the text's length. */
  nextMember(text: string, from = 0): number {
    return this.next(text, from, true);
  }

  /** The offset of the first code point from `from` on that is no member, or the text's length. */
  nextOther(text: string, from = 0): number {
    return this.next(text, from, false);
  }

  occursIn(text: string): boolean {
    return this.nextMember(text) < text.length;
  }

  private next(text: string, from: number, isMember: boolean): number {
    let at = from;
    while (at < text.length) {
      const codePoint = text.codePointAt(at) as number;
      if (this.has(codePoint) === isMember) break;
      at += codePoint > 0xffff ? 2 : 1;
    }
    return at;
  }

  private decodeThrough(codePoint: number): void {
    this.members = new Uint8Array(EXTENTS.find((extent) => extent > codePoint) as number);
    let end = 0;
    for (const [, gap, run] of this.table.matchAll(/(\w+)\s(\w+)/g)) {
      const start = end + Number.parseInt(gap, 36);
      if (start >= this.members.length) break;
      end = start + Number.parseInt(run, 36);
      this.members.fill(1, start, end);
    }
  }
}
