/** How many units become a string at a time. */
const PIECE_UNITS = 4096;
/** With room for the replacement that fills a piece. Mapping never pauses, so all maps can share it. */
const units = new Uint16Array(PIECE_UNITS + 8);
const unitBytes = Buffer.from(units.buffer);

/** Replaces some code points, each by one or more, whatever their neighbours are. It is decoded when first applied. */
export class CodePointMap {
  /** By code point, its place in `replacements`, and 0 if it stays. */
  private places: Uint16Array | undefined;
  /** As UTF-16 units. */
  private readonly replacements: number[][] = [[]];

  /**
   * `table` has an entry for each code point that changes: the step to it from the one before, and how far each of its
   * replacements is from it. They are in base 36, with commas between them.
   */
  constructor(private readonly table: string) {}

  apply(text: string): string {
    this.places ??= this.decode();
    const { places, replacements } = this;
    let mapped = "";
    for (let at = 0; at < text.length; ) {
      let length = 0;
      for (; at < text.length && length < PIECE_UNITS; at++) {
        const unit = text.charCodeAt(at);
        const codePoint = unit < 0xd800 ? unit : (text.codePointAt(at) as number);
        const place = codePoint < places.length ? places[codePoint] : 0;
        if (place === 0) units[length++] = unit;
        else {
          for (const replacement of replacements[place]) units[length++] = replacement;
          if (codePoint > 0xffff) at++;
        }
      }
      mapped += unitBytes.toString("utf16le", 0, 2 * length);
    }
    return mapped;
  }

  private decode(): Uint16Array {
    const entries = this.table.split(/\s/).map((entry) => entry.split(",").map((part) => Number.parseInt(part, 36)));
    const places = new Uint16Array(entries.reduce((length, [step]) => length + step, 1));
    let codePoint = 0;
    for (const [step, ...distances] of entries) {
      codePoint += step;
      places[codePoint] = this.replacements.length;
      const replacement = String.fromCodePoint(...distances.map((distance) => codePoint + distance));
      this.replacements.push(replacement.split("").map((unit) => unit.charCodeAt(0)));
    }
    return places;
  }
}
