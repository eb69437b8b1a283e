import type { Result } from "../../../protocol/methods.ts";
import type { Scan } from "./scan.ts";

type Part = NonNullable<Result<"vfile/explain">["parts"]>[number];

/** What one part of a call reads, for `vfile/explain`: the query itself, a subquery or an `include`. */
export class Account {
  readonly indexes = new Set<string>();
  candidates = 0;
  readsEveryRecord = false;
  private readonly inner: Account[] = [];

  constructor(private readonly role: Pick<Part, "part" | "name" | "file">) {}

  /** For a part inside this one. */
  open(part: Part["part"], name: string, file: string): Account {
    const account = new Account({ part, name, file });
    this.inner.push(account);
    return account;
  }

  noteIndexes(names: readonly string[]): void {
    for (const name of names) this.indexes.add(name);
  }

  note({ indexes, size }: Pick<Scan, "indexes" | "size">, recordCount: number): void {
    this.noteIndexes(indexes);
    this.candidates += size;
    this.readsEveryRecord ||= indexes.length === 0 && size > 0 && size >= recordCount;
  }

  /** This part, and then those inside it. */
  get parts(): Part[] {
    const { role, indexes, candidates, readsEveryRecord } = this;
    const scan = readsEveryRecord ? "records" : indexes.size > 0 ? "index" : "ids";
    return [{ ...role, indexes: [...indexes], scan, candidates }, ...this.inner.flatMap(({ parts }) => parts)];
  }
}
