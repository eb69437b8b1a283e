import type { Result } from "../../../protocol/methods.ts";
import type { Scan } from "./scan.ts";

type Part = NonNullable<Result<"vfile/explain">["parts"]>[number];

/** What one part of a call reads, for `vfile/explain`: the query itself, a subquery or an `include`. */
export class Account {
  private readonly indexes = new Set<string>();
  private readonly ways = new Set<Scan["reads"]>();
  private candidates = 0;
  private readonly inner: Account[] = [];

  constructor(private readonly role: Pick<Part, "part" | "name" | "file">) {}

  get isBlank(): boolean {
    return this.ways.size === 0;
  }

  /** For a part inside this one. */
  open(part: Part["part"], name: string, file: string): Account {
    const account = new Account({ part, name, file });
    this.inner.push(account);
    return account;
  }

  noteIndexes(names: readonly string[]): void {
    for (const name of names) this.indexes.add(name);
  }

  note({ reads, indexes, size }: Pick<Scan, "reads" | "indexes" | "size">): void {
    this.noteIndexes(indexes);
    this.candidates += size;
    this.ways.add(reads);
  }

  /** This part, and then those inside it. */
  get parts(): Part[] {
    const { role, indexes, candidates, ways } = this;
    const scan = ways.has("records") ? "records" : ways.has("index") ? "index" : "ids";
    return [{ ...role, indexes: [...indexes], scan, candidates }, ...this.inner.flatMap(({ parts }) => parts)];
  }
}
