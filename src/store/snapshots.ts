import type { Generations, Pin } from "../storage/generations.ts";
import type { FileTable } from "./file-table.ts";

/** All files as of one commit. */
export interface Snapshot {
  readonly files: FileTable;
  readonly pin: Pin;
}

/** The open snapshots of one store. */
export class Snapshots {
  /** Oldest first, each with whether it may expire. */
  private readonly open = new Map<Snapshot, boolean>();

  constructor(
    private readonly store: { readonly files: FileTable },
    private readonly generations: Generations,
    readonly limitBytes: number,
  ) {}

  get heldBytes(): number {
    return this.generations.heldBytes;
  }

  /** One that a client holds may expire. One that a running call holds ends with the call. */
  take(mayExpire: boolean): Snapshot {
    const snapshot = { files: this.store.files, pin: this.generations.pin() };
    this.open.set(snapshot, mayExpire);
    return snapshot;
  }

  isOpen(snapshot: Snapshot): boolean {
    return this.open.has(snapshot);
  }

  close(snapshot: Snapshot): void {
    if (this.open.delete(snapshot)) this.generations.unpin(snapshot.pin);
  }

  closeAll(): void {
    for (const snapshot of this.open.keys()) this.close(snapshot);
  }

  /** Ends the snapshots that hold back more space than the limit. */
  expireGreedy(): void {
    for (const [snapshot, mayExpire] of this.open) {
      if (mayExpire && snapshot.pin.heldBytes > this.limitBytes) this.close(snapshot);
    }
  }
}
