import { escapeControls } from "./text.ts";

const [ON, OFF] = ["\x1b[1;31m", "\x1b[m"];

/** Text in which a search matched. It is safe to print. */
export class Highlighted {
  readonly text: string;
  /** Where `text` is cut into parts, of which every second one matched. */
  private readonly cuts: number[] = [];

  /** `ranges` count code points. `prepare` may change the text between their ends. */
  constructor(original: string, ranges: [number, number][], prepare = (part: string): string => part) {
    const characters = [...original];
    let text = "";
    let from = 0;
    for (const to of [...ranges.flat(), characters.length]) {
      text += escapeControls(prepare(characters.slice(from, to).join("")));
      this.cuts.push(text.length);
      from = to;
    }
    this.text = text;
  }

  /** Colours the text, or a shortened form of it, if the output is a terminal that wants colour. */
  paint(shown = this.text): string {
    if (!process.stdout.isTTY || process.env.NO_COLOR || process.env.TERM === "dumb") return shown;
    const parts = this.cuts.map((cut, at) => shown.slice(this.cuts[at - 1] ?? 0, cut));
    return parts.map((part, at) => (at % 2 === 1 && part !== "" ? ON + part + OFF : part)).join("");
  }
}
