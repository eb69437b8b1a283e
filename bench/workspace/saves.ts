import { randomBelow } from "../random.ts";
import type { SourceSymbol } from "../symbols.ts";

const SEED = 13;
const LONGEST_SHIFT = 3;

/** Edits random files. Each method answers a file's symbols, and each edit starts from what the earlier ones left. */
export class Editor {
  private readonly random = randomBelow(SEED);
  private readonly files: SourceSymbol[][];
  private editCount = 0;
  readonly savedPaths = new Set<string>();

  constructor(files: SourceSymbol[][]) {
    this.files = [...files];
  }

  /** Shifts the lines below a random symbol, and adds, renames or drops one symbol there. */
  edited(): SourceSymbol[] {
    const position = this.random(this.files.length);
    const symbols = this.files[position];
    const chosen = this.oneOf(symbols);
    const renamed = { ...chosen, name: `${chosen.name}_${++this.editCount}` };
    const [adding, renaming, dropping] = [[chosen, { ...renamed, line: chosen.line + 1 }], [renamed], []];
    // A file's path is read from its symbols, so it keeps its last one.
    const inItsPlace = this.oneOf(symbols.length > 1 ? [adding, renaming, dropping] : [adding, renaming]);
    const shift = inItsPlace === dropping ? -1 : 1 + this.random(LONGEST_SHIFT);
    this.files[position] = symbols.flatMap((symbol) => {
      if (symbol === chosen) return inItsPlace;
      return symbol.line > chosen.line ? { ...symbol, line: symbol.line + shift } : symbol;
    });
    return this.saved(this.files[position]);
  }

  unchanged(): SourceSymbol[] {
    return this.saved(this.oneOf(this.files));
  }

  oneOf<Item>(items: Item[]): Item {
    return items[this.random(items.length)];
  }

  private saved(symbols: SourceSymbol[]): SourceSymbol[] {
    this.savedPaths.add(symbols[0].path);
    return symbols;
  }
}
