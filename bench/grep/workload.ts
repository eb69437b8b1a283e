import { isUtf8 } from "node:buffer";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import type { Job } from "../measure.ts";
import { randomBelow, shuffled } from "../random.ts";

const COMMIT_FILES = 100;
const LARGE_COPIES = 10;
const IDENTIFIER = /\b[A-Za-z_]\w{7,}/g;
/** None has three letters in a row. */
const WITHOUT_TRIGRAMS = [String.raw`\d{12}`, "[A-Z]{24}", "@@", String.raw`\bq[a-z]\d\b`, String.raw`^\s*%\w+$`];

export interface GrepInput {
  /** The files that ripgrep searches, and that the store is given. */
  tree: string;
  fraction: number;
}
export type GrepJob = Job & GrepInput;

export interface SourceFile {
  path: string;
  text: string;
}

export interface Question {
  pattern: string;
  regex?: boolean;
  ignoreCase?: boolean;
}

function filesUnder(root: string): string[] {
  return readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)))
    .sort();
}

/** Copies the files that both sides read alike: text in UTF-8, without hidden names. Answers how many, and how long. */
export function copyTree(source: string, fraction: number, tree: string): { count: number; bytes: number } {
  const paths = shuffled(filesUnder(source), 1);
  const copied = { count: 0, bytes: 0 };
  for (const path of paths.slice(0, Math.ceil(fraction * paths.length))) {
    const bytes = readFileSync(join(source, path));
    if (!isUtf8(bytes) || bytes.includes(0) || /(^|[\\/])\./.test(path)) continue;
    mkdirSync(dirname(join(tree, path)), { recursive: true });
    writeFileSync(join(tree, path), bytes);
    copied.count++;
    copied.bytes += bytes.length;
  }
  return copied;
}

export class Workload {
  readonly files: SourceFile[];
  private readonly copies: number;

  constructor(private readonly job: GrepJob) {
    this.files = filesUnder(job.tree).map((path) => ({ path, text: readFileSync(join(job.tree, path), "utf8") }));
    this.copies = job.scale === "large" ? LARGE_COPIES : 1;
  }

  *commits(): Iterable<SourceFile[]> {
    for (let copy = 0; copy < this.copies; copy++) {
      for (let first = 0; first < this.files.length; first += COMMIT_FILES) {
        const files = this.files.slice(first, first + COMMIT_FILES);
        yield copy === 0 ? files : files.map(({ path, text }) => ({ path: `${copy}/${path}`, text }));
      }
    }
  }

  /** Each is from a random place in a random file, so common ones come up as often as they are written. */
  identifiers(count: number, seed: number): string[] {
    const random = randomBelow(seed);
    const found: string[] = [];
    while (found.length < this.scaled(count)) {
      const all = this.files[random(this.files.length)].text.match(IDENTIFIER);
      if (all) found.push(all[random(all.length)]);
    }
    return found;
  }

  /** Calls, names with a gap in the middle, and choices of two names, in turn. */
  regexes(count: number): Question[] {
    const others = this.identifiers(count, 5);
    return this.identifiers(count, 4).map((name, at) => {
      const forms = [
        String.raw`\b${name}\(`,
        String.raw`${name.slice(0, 4)}\w*${name.slice(-4)}`,
        `(${name}|${others[at]})`,
      ];
      return { pattern: forms[at % forms.length], regex: true };
    });
  }

  withoutTrigrams(count: number): Question[] {
    return Array.from({ length: this.scaled(count) }, (_, at) => ({
      pattern: WITHOUT_TRIGRAMS[at % WITHOUT_TRIGRAMS.length],
      regex: true,
    }));
  }

  /** Each adds a line at a random place in a random file. */
  saves(count: number): SourceFile[] {
    const random = randomBelow(6);
    return Array.from({ length: this.scaled(count) }, (_, number) => {
      const { path, text } = this.files[random(this.files.length)];
      const lines = text.split("\n");
      return { path, text: lines.toSpliced(random(lines.length), 0, `int edited_${number};`).join("\n") };
    });
  }

  private scaled(count: number): number {
    return Math.max(10, Math.floor(this.job.fraction * count));
  }
}
