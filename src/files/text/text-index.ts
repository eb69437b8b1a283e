import type { Task } from "../../storage/task.ts";
import type { IndexKind } from "../candidates/index-kind.ts";
import { OpenTerms } from "../postings/open-terms.ts";
import { PositionsReader, shapeOf } from "../postings/positions.ts";
import { type PostingList, PostingsReader } from "../postings/postings.ts";
import { ofKind } from "../schema/file-version.ts";
import type { SegmentBuilder } from "../segments/builder.ts";
import { fingerprintOf } from "../segments/check.ts";
import type { Contents } from "../segments/contents.ts";
import type { FieldValues } from "../segments/indexed-fields.ts";
import type { Segment } from "../segments/segment.ts";
import { SegmentIndex } from "../segments/segment-index.ts";
import { type ByteWriter, hashOf } from "../values/byte-buffers.ts";
import { isPauseDue } from "../work/pacing.ts";
import { TextFields } from "./fields.ts";

/** The words in some fields of a record, with their positions. A record is one document. */
class Words implements Contents<OpenTerms> {
  readonly name = "words";

  constructor(readonly fields: TextFields) {}

  newRun(): OpenTerms {
    return new OpenTerms();
  }

  *gather(rid: number, values: FieldValues, builder: SegmentBuilder<OpenTerms>): Task<void> {
    const firstSlot = builder.nextSlot;
    const lengths = yield* this.fields.forEachBatch(values, (batch, field, offset) => {
      builder.open.add(batch, firstSlot + field, offset);
      return builder.packIfFull();
    });
    builder.documents.push({ rid, row: lengths });
  }

  *addFingerprints(term: ByteWriter, list: PostingList, segment: Segment, fingerprints: Int32Array): Task<boolean> {
    const termHash = hashOf(term.bytes, 0, term.length);
    const postings = new PostingsReader(list, segment);
    const positions = new PositionsReader(postings);
    while (postings.next()) {
      let count = 0;
      for (positions.enter(); positions.next(); count++) {
        fingerprints[postings.slot] += fingerprintOf(termHash, positions.to, shapeOf(positions));
      }
      if (count !== postings.count || positions.at !== positions.end) return false;
      if (isPauseDue(count)) yield;
    }
    return postings.isAtEnd;
  }

  *subtractFingerprints(values: FieldValues, fingerprints: Int32Array): Task<number[][]> {
    const lengths = yield* this.fields.forEachBatch(values, (batch, field, offset) => {
      for (const token of batch.tokens) {
        const termHash = hashOf(batch.terms.bytes, token.termStart, token.termEnd);
        fingerprints[field] -= fingerprintOf(termHash, offset + token.to, shapeOf(token));
      }
    });
    return [lengths];
  }
}

export const textKind: IndexKind = {
  maintained: (version) => new SegmentIndex(version, new Words(new TextFields(ofKind(version, "text").settings))),
};
