import { ProtocolError } from "../../../protocol/errors.ts";
import { limits } from "../../../protocol/limits.ts";
import type { Place } from "../../files/index-file/cursor.ts";
import type { Terms } from "../../store/declared.ts";

export interface CursorHandle {
  kind: "cursor";
  file: string;
  fileId: number;
  snapshot?: number;
  place?: Place;
}

export type Handle = CursorHandle | { kind: "snapshot" } | { kind: "watch"; files: string[] };

/** What a connection knows of a file that it has attached. */
export interface Attachment {
  /** As of its last `define` or `definition`. */
  known?: Terms;
  /** In place of that while its transaction lasts, which has changed them. Null if it has created the file. */
  uncommitted?: Terms | null;
}

/** A handle under its number, or an attachment under its file's name, for which 0.3.0 has `true`. Null is neither. */
export type StateChange = [key: number | string, value: Handle | Attachment | true | null];

export interface SavedState {
  entries: StateChange[];
  lastHandle: number;
}

const NO_CHANGES: StateChange[] = [];

/**
 * One connection's attachments and handles. It is plain data, so a daemon that forwards calls can keep a copy
 * and take it to the store's next owner. The changes of a call that fails are undone.
 */
export class SessionState {
  private readonly attached = new Map<string, Attachment>();
  private readonly handles = new Map<number, Handle>();
  private lastHandle = 0;
  private undo: StateChange[] = [];

  constructor(saved?: SavedState) {
    this.apply(saved?.entries ?? []);
    this.lastHandle = saved?.lastHandle ?? 0;
  }

  get isFull(): boolean {
    return this.handles.size >= limits.handles;
  }

  save(): SavedState {
    return { entries: [...this.attached, ...this.handles], lastHandle: this.lastHandle };
  }

  get attachments(): ReadonlyMap<string, Attachment> {
    return this.attached;
  }

  /** Attaching again forgets nothing. */
  attach(name: string): void {
    if (!this.isAttached(name)) this.set(name, {});
  }

  isAttached(name: string): boolean {
    return this.attached.has(name);
  }

  has(number: number): boolean {
    return this.handles.has(number);
  }

  handle<Kind extends Handle["kind"]>(number: number, kind: Kind): Extract<Handle, { kind: Kind }> {
    const handle = this.handles.get(number);
    if (handle?.kind !== kind) throw unknownHandle(kind, number);
    return handle as Extract<Handle, { kind: Kind }>;
  }

  handlesOf<Kind extends Handle["kind"]>(kind: Kind): [number, Extract<Handle, { kind: Kind }>][] {
    return [...this.handles].filter(
      (entry): entry is [number, Extract<Handle, { kind: Kind }>] => entry[1].kind === kind,
    );
  }

  /** Numbers are not reused, so a stale one can never reach another handle. */
  add(handle: Handle): number {
    if (this.isFull) {
      const message = `This connection is at the limit of ${limits.handles} handles. Close some cursors, snapshots or watches.`;
      throw new ProtocolError("LimitExceeded", message, { limit: "handles" });
    }
    this.set(this.lastHandle + 1, handle);
    return this.lastHandle;
  }

  set(...[key, value]: StateChange): void {
    this.undo.push([key, this.get(key)]);
    this.put(key, value);
  }

  /** Ends a call that succeeded, and answers what it changed. */
  keepChanges(): StateChange[] {
    if (this.undo.length === 0) return NO_CHANGES;
    // A batch may move one cursor a million times.
    const touched = this.undo.length === 1 ? this.undo : [...new Map(this.undo)];
    const changes = touched.map(([key]): StateChange => [key, this.get(key)]);
    this.undo = [];
    return changes;
  }

  /** Of the running call. */
  get changeCount(): number {
    return this.undo.length;
  }

  undoChanges(keptCount = 0): void {
    this.apply(this.undo.splice(keptCount).reverse());
  }

  apply(changes: StateChange[]): void {
    for (const [key, value] of changes) this.put(key, value);
  }

  private get(key: StateChange[0]): StateChange[1] {
    return (typeof key === "string" ? this.attached.get(key) : this.handles.get(key)) ?? null;
  }

  private put(key: StateChange[0], value: StateChange[1]): void {
    if (typeof key === "string") {
      if (value) this.attached.set(key, value === true ? {} : (value as Attachment));
      else this.attached.delete(key);
      return;
    }
    if (value) this.handles.set(key, value as Handle);
    else this.handles.delete(key);
    this.lastHandle = Math.max(this.lastHandle, key);
  }
}

export function unknownHandle(kind: Handle["kind"], number: number, reason = "Open a new one."): ProtocolError {
  return new ProtocolError("UnknownHandle", `This connection has no ${kind} ${number}. ${reason}`);
}
