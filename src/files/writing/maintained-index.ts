import type { Task } from "../../storage/task.ts";
import { openSecondaryIndex } from "../indexes/kinds.ts";
import type { NumberedRecord, SecondaryIndex } from "../record-file/secondary-index.ts";
import type { EditableFileSet } from "../schema/file-version.ts";
import { type FileKind, fieldsOf } from "../schema/settings.ts";
import { FieldPath, readField } from "../values/field-path.ts";
import { areIdentical } from "../values/identical.ts";

/** One record's part in a write. */
export interface Revision extends NumberedRecord {
  /** At least its indexed fields. Undefined for a new record, as `record` is for one that goes. */
  before: unknown;
}

/** A secondary index during a write. Its file is opened for editing only once a change concerns it. */
export class MaintainedIndex {
  readonly fields: string[];
  readonly isUnique: boolean;
  readonly kind: FileKind;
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
    this.kind = settings.kind;
    this.paths = this.fields.map((field) => new FieldPath(field));
  }

  get index(): SecondaryIndex {
    this.opened ??= openSecondaryIndex(this.files.edit(this.name));
    return this.opened;
  }

  /** What it must drop and add. A record in which `readField` finds what it did before is in neither list. */
  *changesFor(revisions: readonly Revision[]): Task<{ dropped: NumberedRecord[]; added: NumberedRecord[] }> {
    const { paths } = this;
    const dropped: NumberedRecord[] = [];
    const added: NumberedRecord[] = [];
    for (const revision of revisions) {
      const { rid, before, record } = revision;
      let isAlike = before !== undefined && record !== undefined;
      for (let at = 0; isAlike && at < paths.length; at++) {
        const old = readField(before, paths[at]);
        const reading = readField(record, paths[at]);
        isAlike = old === reading || (typeof old === "object" && (yield* areIdentical(old, reading)));
      }
      if (isAlike) continue;
      if (before !== undefined) dropped.push({ rid, record: before });
      if (record !== undefined) added.push(revision);
    }
    return { dropped, added };
  }
}
