/** The number of the empty list. */
export const NO_IDS = 0;

/** A list of record ids for each entry of a page. Entries may share one, and an entry takes no room on the heap. */
export class IdLists {
  /** Each list is its length, then its ids. Its number is where it starts. */
  private readonly packed: number[] = [0];
  private readonly byEntry: Uint32Array;
  private given = 0;

  constructor(entryCount: number) {
    this.byEntry = new Uint32Array(entryCount);
  }

  /** How many numbers it holds on the heap. */
  get idCount(): number {
    return this.packed.length;
  }

  /** Answers the list's number. */
  add(ids: readonly number[]): number {
    const list = this.packed.push(ids.length) - 1;
    for (const id of ids) this.packed.push(id);
    return list;
  }

  /** Answers the list's length. */
  giveToNext(list: number): number {
    this.byEntry[this.given++] = list;
    return this.packed[list];
  }

  of(entry: number): number[] {
    const list = this.byEntry[entry];
    return this.packed.slice(list + 1, list + 1 + this.packed[list]);
  }
}
