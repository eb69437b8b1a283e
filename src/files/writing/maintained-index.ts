import { isDeepStrictEqual } from "node:util";
import type { NumberedRecord, SecondaryIndex } from "../record-file/secondary-index.ts";
import type { EditableFileSet } from "../schema/file-version.ts";
import { fieldsOf } from "../schema/settings.ts";
import { FieldPath } from "../values/field-path.ts";
import { storedValueAt } from "./members.ts";
import { openSecondaryIndex } from "./secondary-indexes.ts";

/** One record's part in a write. */
export interface Revision extends NumberedRecord {
  /** At least its indexed fields. Undefined for a new record, as `record` is for one that goes. */
  before: unknown;
}

/** A secondary index during a write. Its file is opened for editing only once a change concerns it. */
export class MaintainedIndex {
  readonly fields: string[];
  readonly isUnique: boolean;
  /** Records that it has dropped, and will take again at the end of the write. */
  readonly deferred: number[] = [];
  private readonly paths: FieldPath[];
  private opened: SecondaryIndex | undefined;

  constructor(
    private readonly files: EditableFileSet,
    private readonly name: string,
  ) {
    const { settings } = files.get(name);
    this.fields = fieldsOf(settings);
    this.isUnique = settings.kind === "index" && settings.unique === true;
    this.paths = this.fields.map((field) => new FieldPath(field));
  }

  get index(): SecondaryIndex {
    this.opened ??= openSecondaryIndex(this.files.edit(this.name));
    return this.opened;
  }

  /** What it must drop and add. A record whose indexed fields stay as they were is in neither list. */
  changesFor(revisions: readonly Revision[]): { dropped: NumberedRecord[]; added: NumberedRecord[] } {
    const dropped: NumberedRecord[] = [];
    const added: NumberedRecord[] = [];
    for (const revision of revisions) {
      const { rid, before, record } = revision;
      if (before !== undefined && record !== undefined && this.areAlike(before, record)) continue;
      if (before !== undefined) dropped.push({ rid, record: before });
      if (record !== undefined) added.push(revision);
    }
    return { dropped, added };
  }

  private areAlike(before: unknown, after: unknown): boolean {
    for (const path of this.paths) {
      const old = storedValueAt(before, path);
      const value = storedValueAt(after, path);
      if (old !== value && (typeof old !== "object" || !isDeepStrictEqual(old, value))) return false;
    }
    return true;
  }
}
