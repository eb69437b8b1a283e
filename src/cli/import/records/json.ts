import { quoted } from "../../../../protocol/errors.ts";
import { parseExactJson } from "../../formats/exact-json.ts";
import { InputError } from "../../terminal/failures.ts";
import { countLineEnds } from "../input/lines.ts";
import { MAX_RECORD_TEXT, type Notify, type Row, recordTooLong } from "../source.ts";

type Place = "before array" | "before first" | "before value" | "after value" | "after array";

/** A byte-order mark in the middle is left by joining files. */
const SPACE = /\s/;
const SCALAR_END = /[\s,\]]/;

/** Cuts the elements of one array, or values that follow one another, out of text that comes in pieces. */
class JsonSplitter {
  line = 1;
  private place: Place;
  /** The line on which the value being read began, or 0 between values. */
  private startLine = 0;
  private held = "";
  private depth = 0;
  private isInString = false;
  private isEscaped = false;

  constructor(
    private readonly isArray: boolean,
    private readonly emit: (json: string, line: number) => void,
  ) {
    this.place = isArray ? "before array" : "before value";
  }

  push(text: string): void {
    for (let at = 0; at < text.length; ) {
      if (this.startLine === 0 && !this.startsValue(text[at])) {
        at++;
        continue;
      }
      const end = this.findEnd(text, at);
      this.held += text.slice(at, end);
      if (this.held.length > MAX_RECORD_TEXT) {
        throw recordTooLong(this.startLine, "Is a bracket left open, or are the records wrapped in an object?");
      }
      if (end === undefined) return;
      this.finishValue();
      at = end;
    }
  }

  end(): void {
    if (this.startLine > 0) this.finishValue();
    if (this.isArray && this.place !== "after array" && this.place !== "before array") {
      throw new InputError("The array has no closing ]. The file may be cut short.", this.line);
    }
  }

  private finishValue(): void {
    this.emit(this.held, this.startLine);
    this.held = "";
    this.startLine = 0;
    if (this.isArray) this.place = "after value";
  }

  private startsValue(character: string): boolean {
    const { place } = this;
    if (character === "\n") this.line++;
    if (SPACE.test(character)) return false;
    if (place === "before array" && character === "[") this.place = "before first";
    else if (place === "after value" && character === ",") this.place = "before value";
    else if ((place === "after value" || place === "before first") && character === "]") this.place = "after array";
    else if ((place === "before value" || place === "before first") && !",]}/#".includes(character))
      this.startLine = this.line;
    else throw this.unexpected(character);
    return this.startLine > 0;
  }

  private unexpected(character: string): InputError {
    if ("/#".includes(character)) return new InputError("JSON has no comments. Remove this one.", this.line);
    const expected: Record<Place, string> = {
      "before array": "[ to start an array. For values one after another, pass --format jsonl",
      "before first": "a value",
      "before value": this.isArray ? "a value. JSON allows no comma after the last one" : "a value",
      "after value": "a comma or ]",
      "after array": "nothing after the array. If each line is a record, pass --format jsonl",
    };
    return new InputError(`Found ${quoted(character)}, but JSON needs ${expected[this.place]}.`, this.line);
  }

  private findEnd(text: string, from: number): number | undefined {
    for (let at = from; at < text.length; at++) {
      const character = text[at];
      if (this.isInString) {
        if (character === "\n") throw new InputError("A JSON string is not closed by the end of the line.", this.line);
        this.isInString = this.isEscaped || character !== '"';
        this.isEscaped = !this.isEscaped && character === "\\";
        if (!this.isInString && this.depth === 0) return at + 1;
      } else if (character === '"') this.isInString = true;
      else if (character === "{" || character === "[") this.depth++;
      else if (this.depth === 0) {
        if (SCALAR_END.test(character)) return at;
      } else if (character === "\n") this.line++;
      else if ((character === "}" || character === "]") && --this.depth === 0) return at + 1;
    }
    return undefined;
  }
}

export async function* readJson(
  pieces: AsyncIterable<string>,
  isArray: boolean,
  notify: Notify,
): AsyncGenerator<Row[]> {
  const rows: Row[] = [];
  let hasNotified = false;
  const splitter = new JsonSplitter(isArray, (json, line) => {
    const record = parseRecord(json, line, (literal) => {
      if (!hasNotified) notify(`Numbers that would be rounded, such as ${literal.slice(0, 60)}, became text.`, line);
      hasNotified = true;
    });
    // In its JSON, ctags writes its header as records of this type.
    if ((record as { _type?: unknown })._type !== "ptag") rows.push({ line, record });
  });
  for await (const text of pieces) {
    splitter.push(text);
    yield rows.splice(0);
  }
  splitter.end();
  yield rows;
}

function parseRecord(json: string, line: number, onKept: (literal: string) => void): unknown {
  if (json === "null") throw new InputError("A record cannot be null, which stands for a missing one.", line);
  try {
    return parseExactJson(json, onKept);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // V8 counts positions from the start of the record, which would mislead.
    const reason = error.message.replace(/( in JSON)? at position.*| is not valid JSON$/s, "");
    const position = Number(/ at position (\d+)/.exec(error.message)?.[1] ?? 0);
    const faultLine = line + countLineEnds(json.slice(0, position));
    const hint = faultLine > line ? ` The fault shows on line ${faultLine}.` : "";
    throw new InputError(`The record that starts here is not valid JSON: ${reason}.${hint}`, line);
  }
}
