import { quoted } from "../../../../protocol/errors.ts";
import { binarySizeOf, isBinaryText } from "../../formats/binary.ts";
import {
  type DecimalMark,
  parseBoolean,
  parseDeclaredNumber,
  parseNumber,
  SHORT_INTEGER,
} from "../../formats/numbers.ts";
import { InputError, shellWord } from "../../terminal/failures.ts";
import type { FieldType, Notify } from "../source.ts";

interface Sighting {
  line: number;
  text: string;
}

/** What the rest of the file says about its numbers. */
export interface NumberClues {
  declared: DecimalMark | undefined;
  shown: Set<DecimalMark>;
  delimiter: string;
  /** Of the first record. */
  firstLine: number;
}

const MARKS = ["point", "comma"] as const;
/** So few different words among numbers are likely to mean "no value". */
const MAX_NULL_WORDS = 3;
/** Once words outnumber numbers by this much, a column is text, and its other cells need no look. */
const WORDS_OF_PLAIN_TEXT = 1000;
const CODE_OR_TELEPHONE = /^(0\d+|\+\d{7,})$/;

const JSON_CELLS = {
  vector: {
    accepts: (value: unknown) =>
      Array.isArray(value) ? value.every(Number.isFinite) : binarySizeOf(value) !== undefined,
    expected: "a vector, such as [0.1, 0.7]",
  },
  nested: {
    accepts: (value: unknown) => typeof value === "object",
    expected: "a JSON array or object, as stored records have. Correct it, give the column a --type, or import JSON",
  },
};

/** What the flags and the stored records say of a column. */
interface Given {
  declared?: FieldType;
  stored?: FieldType;
  isIndexed: boolean;
  isKey: boolean;
  json?: keyof typeof JSON_CELLS;
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** One column of a delimited file. It sees every cell, settles on one type, and then converts the cells. */
export class Column {
  /** Undefined until it is certain, and for good if the column is empty. */
  type: FieldType | "json" | undefined;
  filledCount = 0;
  private mark: DecimalMark = "point";
  private numberCount = 0;
  private isBoolean = true;
  private isBinary = true;
  private hasNegative = false;
  /** Cells that not even --type would make a number of, until there are too many. */
  private readonly words = new Set<string>();
  private readonly misfits: Partial<Record<DecimalMark, Sighting>> = {};
  /** A number that can be read one way only, because of its fraction. */
  private readonly fractions: Partial<Record<DecimalMark, Sighting>> = {};
  /** Such as 1,234. */
  private ambiguous: Sighting | undefined;
  /** Such as the code 12E3, and the version 1.10. */
  private readonly codes: { exponent?: Sighting; padded?: Sighting } = {};
  /** A number that would be written otherwise, such as 1.10. */
  private respelled: Sighting | undefined;
  /** How many digits its numbers have behind a point. */
  private readonly decimals = new Set<number>();
  private readonly requiredType: FieldType | undefined;
  private readonly parse: typeof parseDeclaredNumber;

  constructor(
    readonly name: string,
    private readonly given: Given,
    private readonly nullWords: string[],
  ) {
    // Where there are arrays, the stored type is that of their elements.
    this.requiredType = given.declared ?? (given.json ? undefined : given.stored);
    // Only the user can say that `007` means 7.
    this.parse = given.declared === "number" ? parseDeclaredNumber : parseNumber;
  }

  /** `isGuarded` means that the file marked the cell as text. */
  observe(cell: string, line: number, isGuarded: boolean): void {
    if (this.type === "text") return;
    const text = cell.trim();
    if (text === "" || this.nullWords.includes(text)) return;
    this.filledCount++;
    if (this.given.json && this.requiredType === undefined) {
      const { accepts, expected } = JSON_CELLS[this.given.json];
      if (accepts(jsonIn(text))) return;
      throw new InputError(`${this.describe({ line, text })} is not ${expected}.`, line);
    }
    if (this.requiredType === undefined && SHORT_INTEGER.test(text) && !isGuarded) {
      // The commonest cell by far, and one that can be read one way only.
      this.isBoolean = this.isBinary = false;
      this.countNumber(text, 0);
      return;
    }
    this.isBinary &&= this.requiredType === undefined && isBinaryText(text);
    const isPlainText =
      !this.isBinary &&
      this.words.size > MAX_NULL_WORDS &&
      this.filledCount > 2 * this.numberCount + WORDS_OF_PLAIN_TEXT;
    if (this.requiredType ? this.requiredType === "text" : isGuarded || isPlainText) this.type = "text";
    if (this.words.has(text)) return;
    this.isBoolean &&= parseBoolean(text) !== undefined;
    if (this.requiredType === "boolean" && !this.isBoolean) throw this.wrongType({ line, text });
    const point = this.parse(text, "point");
    const comma = this.parse(text, "comma");
    if (point === undefined) this.misfits.point ??= { line, text };
    if (comma === undefined) this.misfits.comma ??= { line, text };
    if (point !== undefined || comma !== undefined) this.observeNumber({ line, text }, point, comma);
    else if (this.words.size <= MAX_NULL_WORDS) {
      if (MARKS.every((mark) => parseDeclaredNumber(text, mark) === undefined)) this.words.add(text);
    }
  }

  private countNumber(text: string, decimals: number): void {
    this.numberCount++;
    this.hasNegative ||= text[0] === "-";
    this.decimals.add(decimals);
  }

  private observeNumber(sighting: Sighting, point?: number, comma?: number): void {
    const { text } = sighting;
    this.countNumber(text, text.includes(".") ? text.length - text.indexOf(".") - 1 : 0);
    if (this.given.isKey && String(point) !== text) this.respelled ??= sighting;
    if (/^\d+e\d+$/i.test(text)) this.codes.exponent ??= sighting;
    if (point === comma) return;
    if (/^\d+\.\d+0$/.test(text)) this.codes.padded ??= sighting;
    if (point !== undefined && comma !== undefined) this.ambiguous ??= sighting;
    else if (text.includes(comma === undefined ? "." : ",")) {
      this.fractions[comma === undefined ? "point" : "comma"] ??= sighting;
    }
  }

  /** The decimal mark that this column proves, if it holds only numbers. */
  get shownMarks(): DecimalMark[] {
    return this.type === "text" ? [] : MARKS.filter((mark) => this.fractions[mark] && !this.misfits[mark]);
  }

  settle(clues: NumberClues, notify: Notify): void {
    this.type ??= this.requiredType;
    if (this.filledCount === 0 || this.type === "text" || this.type === "boolean") return;
    if (this.isBinary) {
      this.type = "json";
      return;
    }
    if (this.isBoolean && this.type === undefined) {
      // Scripts ask such an index for the words, which is what it has always held.
      this.type = this.given.isIndexed ? "text" : "boolean";
      return;
    }
    this.mark = clues.declared ?? this.chooseMark(clues, notify);
    const misfit = this.misfits[this.mark];
    if (misfit && this.type === "number") throw this.wrongType(misfit);
    this.type = misfit ? "text" : "number";
    if (misfit) this.explainText(misfit, clues, notify);
    else if (this.respelled && !this.given.declared) throw this.unclearKey(this.respelled);
    else if (!this.requiredType) this.explainNumbers(notify);
  }

  convert(cell: string): unknown {
    if (this.nullWords.length > 0 && this.nullWords.includes(cell.trim())) return null;
    if (this.type === "text") return cell;
    const text = cell.trim();
    if (text === "") return null;
    if (this.type === "json") return JSON.parse(text);
    return this.type === "number" ? this.parse(text, this.mark) : parseBoolean(text);
  }

  private chooseMark({ shown, delimiter }: NumberClues, notify: Notify): DecimalMark {
    const { misfits, fractions, ambiguous } = this;
    const fileMark = shown.size === 1 ? [...shown][0] : undefined;
    if (misfits.point && misfits.comma) return misfits.comma.line > misfits.point.line ? "comma" : "point";
    // "1,2" may be a list where commas separate, and 192.168.100.200 is no number.
    if (misfits.point) return delimiter !== "," && (fractions.comma || fileMark === "comma") ? "comma" : "point";
    if (misfits.comma || !ambiguous) return "point";
    if (fileMark === "point" || (fileMark === "comma" && delimiter !== ",")) return fileMark;
    const [point, comma] = MARKS.map((mark) => this.parse(ambiguous.text, mark));
    // Who separates fields with commas, or writes a point, most likely means a decimal point.
    const signs = Number(delimiter === ",") + Number(ambiguous.text.includes(".") && delimiter !== ";");
    if (signs === 0 || shown.has("comma")) {
      const flags = `--decimal point for ${point}, --decimal comma for ${comma}, or ${this.flagFor("text")}`;
      throw new InputError(`${this.describe(ambiguous)} can be read two ways. Pass ${flags}.`, ambiguous.line);
    }
    if (signs === 1 || this.decimals.has(0)) {
      notify(`${this.describe(ambiguous)} was read as ${point}. For ${comma}, pass --decimal comma.`, ambiguous.line);
    }
    return "point";
  }

  private explainNumbers(notify: Notify): void {
    // Amounts are padded to one length, or not at all.
    const isRagged = [...this.decimals].filter(Boolean).length > 1;
    const code = this.codes.exponent ?? (isRagged ? this.codes.padded : undefined);
    if (!code) return;
    const advice = `If it is a code or a version, pass ${this.flagFor("text")}.`;
    notify(`${this.describe(code)} was read as the number ${this.parse(code.text, this.mark)}. ${advice}`, code.line);
  }

  private explainText(misfit: Sighting, { firstLine }: NumberClues, notify: Notify): void {
    const { words, numberCount } = this;
    const hasNullWords = numberCount > 0 && words.size > 0 && words.size <= MAX_NULL_WORDS;
    const isMostlyNumbers = words.size === 0 || hasNullWords || numberCount >= this.filledCount / 2;
    if (!isMostlyNumbers || (CODE_OR_TELEPHONE.test(misfit.text) && !this.hasNegative)) return;
    const otherMark = MARKS.find((mark) => !this.misfits[mark]);
    let advice = `correct it, or pass ${nullFlags(hasNullWords ? [...words] : [misfit.text])} or --skip-line ${misfit.line}`;
    if (otherMark) advice = `pass --decimal ${otherMark}`;
    else if (words.size === 0) advice = `pass ${this.flagFor("number")}`;
    const cause = /^-?[\d.]{16,}$/.test(misfit.text)
      ? "would be rounded as a number."
      : `is not a plain number. For numbers, ${advice}.`;
    const mayBeName = misfit.line === firstLine && words.has(misfit.text);
    const doubt = mayBeName ? ` If this row is the header, pass --header-line ${firstLine}.` : "";
    notify(`The column stays text, because ${this.describe(misfit)} ${cause}${doubt}`, misfit.line);
  }

  private unclearKey(sighting: Sighting): InputError {
    const advice = `Pass ${this.flagFor("number")} if that is meant, or ${this.flagFor("text")}.`;
    const problem = `${this.describe(sighting)} would become the key ${this.parse(sighting.text, this.mark)}`;
    return new InputError(`${problem}. ${advice}`, sighting.line);
  }

  private wrongType(sighting: Sighting): InputError {
    const { declared } = this.given;
    const isNumeric = this.requiredType === "number";
    const flag = this.flagFor(isNumeric && !declared && this.words.size === 0 ? "number" : "text");
    const advice = `Correct it, or pass ${nullFlags([sighting.text])} or ${flag}.`;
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

function nullFlags(words: string[]): string {
  return words.map((word) => `--null ${shellWord(word.slice(0, 60))}`).join(" ");
}
