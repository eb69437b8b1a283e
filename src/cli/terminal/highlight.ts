import { escapeControls } from "./text.ts";

const COLOURS = { boldRed: "1;31", green: "32", magenta: "35" };

export function wantsColour(): boolean {
  return process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

export function coloured(text: string, colour: keyof typeof COLOURS): string {
  return text !== "" && wantsColour() ? `\x1b[${COLOURS[colour]}m${text}\x1b[m` : text;
}

/** Text in which a search matched. It is safe to print. */
export class Highlighted {
  readonly text: string;
  /** Where `text` is cut into parts, of which every second one matched. */
  private readonly cuts: number[] = [];

  /** `ranges` count code points. `printable` makes the text between their ends safe. */
  constructor(original: string, ranges: [number, number][], printable = escapeControls) {
    const characters = [...original];
    let text = "";
    let from = 0;
    for (const to of [...ranges.flat(), characters.length]) {
      text += printable(characters.slice(from, to).join(""));
      this.cuts.push(text.length);
      from = to;
    }
    this.text = text;
  }

  /** Colours the text, or a shortened form of it, if the output is a terminal that wants colour. */
  paint(shown = this.text): string {
    if (!wantsColour()) return shown;
    const parts = this.cuts.map((cut, at) => shown.slice(this.cuts[at - 1] ?? 0, cut));
    return parts.map((part, at) => (at % 2 === 1 ? coloured(part, "boldRed") : part)).join("");
  }
}
