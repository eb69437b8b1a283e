import type { Location } from "./scan.ts";

export type Section = [title: string, rows: string[]];

export const ROWS = 5;

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function place({ path, line }: Pick<Location, "path" | "line">): string {
  return `${path}:${line}`;
}

/** Puts brackets around what a search matched. */
export function marked(text: string, ranges: [number, number][]): string {
  return ranges.reduceRight(
    (rest, [start, end]) => `${rest.slice(0, start)}[${rest.slice(start, end)}]${rest.slice(end)}`,
    text,
  );
}

/** Prints the title and the rows that `find` gives, and how long it took. */
export async function show(find: () => Promise<Section>): Promise<void> {
  const startMs = performance.now();
  const [title, rows] = await find();
  const lines = ["", `${title} (${(performance.now() - startMs).toFixed(1)} ms)`, ...rows.map((row) => `  ${row}`)];
  // A file's name or text can hold characters that a terminal would obey.
  for (const line of lines) console.log(line.replace(/\p{Cc}/gu, "?"));
}
