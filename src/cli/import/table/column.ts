import { quoted } from "../../../../protocol/errors.ts";
import { type DecimalMark, parseBoolean, parseDeclaredNumber, parseNumber } from "../../formats/numbers.ts";
import { InputError, shellWord } from "../../terminal/failures.ts";
import type { FieldType, Notify } from "../source.ts";

interface Sighting {
  line: number;
  text: string;
}

/** What the rest of the file says about how its numbers are written. */
export interface NumberClues {
  declared: DecimalMark | undefined;
  shown: Set<DecimalMark>;
  delimiter: string;
}

const MARKS = ["point", "comma"] as const;

/** One column of a delimited file. It sees every cell, settles on one type, and then converts the cells. */
export class Column {
  /** Undefined until settled, and afterwards if the column is empty. */
  type: FieldType | undefined;
  filledCount = 0;
  private mark: DecimalMark = "point";
  private numberCount = 0;
  private isBoolean = true;
  /** Whether --type would make a number of every cell. */
  private areAllDeclarable = true;
  private readonly misfits: Partial<Record<DecimalMark, Sighting>> = {};
  /** A number that can be read one way only, because of its fraction. */
  private readonly fractions: Partial<Record<DecimalMark, Sighting>> = {};
  /** Such as 1,234. */
  private ambiguous: Sighting | undefined;
  private readonly requiredType: FieldType | undefined;
  private readonly parse: typeof parseDeclaredNumber;

  constructor(
    readonly name: string,
    private readonly given: { declared?: FieldType; stored?: FieldType },
    private readonly isIndexed: boolean,
    private readonly nullWords: string[],
  ) {
    this.requiredType = given.declared ?? given.stored;
    // Only the user can say that `007` means 7.
    this.parse = given.declared === "number" ? parseDeclaredNumber : parseNumber;
  }

  observe(cell: string, line: number): void {
    const text = cell.trim();
    if (text === "" || this.nullWords.includes(text)) return;
    this.filledCount++;
    this.isBoolean &&= parseBoolean(text) !== undefined;
    if (this.requiredType === "boolean" && !this.isBoolean) throw this.wrongType({ line, text });
    const point = this.parse(text, "point");
    const comma = this.parse(text, "comma");
    if (point !== undefined || comma !== undefined) this.numberCount++;
    else this.areAllDeclarable &&= MARKS.some((mark) => parseDeclaredNumber(text, mark) !== undefined);
    if (point === undefined) this.misfits.point ??= { line, text };
    if (comma === undefined) this.misfits.comma ??= { line, text };
    if (point === comma) return;
    if (point !== undefined && comma !== undefined) this.ambiguous ??= { line, text };
    else if (text.includes(comma === undefined ? "." : ",")) {
      this.fractions[comma === undefined ? "point" : "comma"] ??= { line, text };
    }
  }

  /** The decimal mark that this column proves, if it holds only numbers. */
  get shownMarks(): DecimalMark[] {
    return this.requiredType === "text" ? [] : MARKS.filter((mark) => this.fractions[mark] && !this.misfits[mark]);
  }

  settle(clues: NumberClues, notify: Notify): void {
    this.type = this.requiredType;
    if (this.filledCount === 0 || this.type === "text" || this.type === "boolean") return;
    if (this.isBoolean && this.type === undefined) {
      // No index holds booleans.
      this.type = this.isIndexed ? "text" : "boolean";
      return;
    }
    this.mark = clues.declared ?? this.chooseMark(clues);
    const misfit = this.misfits[this.mark];
    if (misfit && this.type === "number") throw this.wrongType(misfit);
    this.type = misfit ? "text" : "number";
    if (misfit && (this.areAllDeclarable || this.numberCount >= this.filledCount / 2)) this.explainText(misfit, notify);
  }

  convert(cell: string): unknown {
    const text = cell.trim();
    if (this.nullWords.includes(text)) return null;
    if (this.type === "text") return cell;
    if (text === "") return null;
    return this.type === "number" ? this.parse(text, this.mark) : parseBoolean(text);
  }

  private chooseMark({ shown, delimiter }: NumberClues): DecimalMark {
    const { misfits, fractions, ambiguous } = this;
    const fileMark = shown.size === 1 ? [...shown][0] : undefined;
    if (misfits.point && misfits.comma) return misfits.comma.line > misfits.point.line ? "comma" : "point";
    if (misfits.comma) return "point";
    // "1,2" may be a list where commas separate, and 192.168.100.200 is no number.
    if (misfits.point) return delimiter !== "," && (fractions.comma || fileMark === "comma") ? "comma" : "point";
    if (!ambiguous) return "point";
    if (fileMark === "point" || (fileMark === "comma" && delimiter !== ",")) return fileMark;
    if (ambiguous.text.includes(".") && delimiter !== ";" && !shown.has("comma")) return "point";
    const [point, comma] = MARKS.map((mark) => this.parse(ambiguous.text, mark));
    const flags = `--decimal point for ${point}, --decimal comma for ${comma}, or ${this.flagFor("text")}`;
    throw new InputError(`${this.describe(ambiguous)} can be read two ways. Pass ${flags}.`, ambiguous.line);
  }

  private explainText(misfit: Sighting, notify: Notify): void {
    // Keeping codes and telephone numbers as text needs no apology.
    if (/^[0+]\d+$/.test(misfit.text)) return;
    const otherMark = MARKS.find((mark) => !this.misfits[mark]);
    let advice = `correct it, or pass --null ${shellWord(misfit.text.slice(0, 60))} or --skip-line ${misfit.line}`;
    if (otherMark) advice = `pass --decimal ${otherMark}`;
    else if (this.areAllDeclarable) advice = `pass ${this.flagFor("number")}`;
    const cause = /^-?[\d.]{16,}$/.test(misfit.text)
      ? "would be rounded as a number."
      : `is not a plain number. For numbers, ${advice}.`;
    notify(`The column stays text, because ${this.describe(misfit)} ${cause}`, misfit.line);
  }

  private wrongType(sighting: Sighting): InputError {
    const { declared } = this.given;
    const isNumeric = this.requiredType === "number";
    const flag = this.flagFor(isNumeric && !declared && this.areAllDeclarable ? "number" : "text");
    const advice = `Correct it, or pass --null ${shellWord(sighting.text.slice(0, 60))} or ${flag}.`;
    const expected = isNumeric ? "a number that can be kept exactly" : "true or false";
    const reason = declared ? "as --type asks" : "as the stored records have";
    return new InputError(`${this.describe(sighting)} is not ${expected}, ${reason}. ${advice}`, sighting.line);
  }

  private describe({ text }: Sighting): string {
    return `${quoted(text)} in column ${quoted(this.name)}`;
  }

  private flagFor(type: FieldType): string {
    return `--type ${shellWord(`${this.name}=${type}`)}`;
  }
}
