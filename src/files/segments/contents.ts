import type { Task } from "../../storage/task.ts";
import type { PostingList } from "../postings/postings.ts";
import type { ByteWriter } from "../values/byte-buffers.ts";
import type { OpenRun, SegmentBuilder } from "./builder.ts";
import type { FieldValues, IndexedFields } from "./indexed-fields.ts";
import type { Segment } from "./segment.ts";

/** What one kind of index keeps in its segments. A record becomes one document, or several in a row. */
export interface Contents<Open extends OpenRun> {
  /** Of its terms, for messages. */
  readonly name: string;
  readonly fields: IndexedFields;
  newRun(): Open;
  /** Gives the builder a record's documents, and their postings. */
  gather(rid: number, values: FieldValues, builder: SegmentBuilder<Open>): Task<void>;
  /** For the check: adds each posting of a stored list to its slot. `false` if the list is malformed. */
  addFingerprints(term: ByteWriter, list: PostingList, segment: Segment, fingerprints: Int32Array): Task<boolean>;
  /** Takes off again what a record should have, whose slots come first here. Answers the rows that it should have. */
  subtractFingerprints(values: FieldValues, fingerprints: Int32Array): Task<number[][]>;
}
