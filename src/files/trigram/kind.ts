import type { Task } from "../../storage/task.ts";
import type { IndexKind } from "../candidates/index-kind.ts";
import { bareSlotsOf, type PostingList } from "../postings/postings.ts";
import { ofKind } from "../schema/file-version.ts";
import { fieldsOf } from "../schema/settings.ts";
import type { SegmentBuilder } from "../segments/builder.ts";
import { fingerprintOf } from "../segments/check.ts";
import type { Contents } from "../segments/contents.ts";
import { type FieldValues, IndexedFields } from "../segments/indexed-fields.ts";
import type { Segment } from "../segments/segment.ts";
import { SegmentIndex } from "../segments/segment-index.ts";
import type { ByteWriter } from "../values/byte-buffers.ts";
import { isPauseDue } from "../work/pacing.ts";
import { OpenTrigrams } from "./open-trigrams.ts";
import { piecesOf, rowOf } from "./pieces.ts";
import { TrigramIndex } from "./trigram-index.ts";
import { trigramsIn, windowsOf } from "./trigrams.ts";

/** The trigrams in one field of a record. Each piece of its text is a document. */
class Trigrams implements Contents<OpenTrigrams> {
  readonly name = "trigrams";

  constructor(readonly fields: IndexedFields) {}

  newRun(): OpenTrigrams {
    return new OpenTrigrams();
  }

  *gather(rid: number, [value]: FieldValues, builder: SegmentBuilder<OpenTrigrams>): Task<void> {
    for (const { piece, text } of piecesOf(value)) {
      for (const window of windowsOf(text)) {
        builder.open.add(trigramsIn(window), builder.nextSlot);
        const packing = builder.packIfFull();
        if (packing) yield* packing;
        if (isPauseDue(1)) yield;
      }
      builder.documents.push({ rid, row: rowOf(piece) });
    }
  }

  *addFingerprints(term: ByteWriter, list: PostingList, segment: Segment, fingerprints: Int32Array): Task<boolean> {
    if (term.length !== 3 || list.positionsEnd !== list.end) return false;
    const fingerprint = fingerprintOf(term.bytes.readUIntBE(0, 3), 0, 1);
    for (const slot of bareSlotsOf(list, segment)) fingerprints[slot] += fingerprint;
    if (isPauseDue(list.end - list.start)) yield;
    return true;
  }

  *subtractFingerprints([value]: FieldValues, fingerprints: Int32Array): Task<number[][]> {
    const rows: number[][] = [];
    for (const { piece, text } of piecesOf(value)) {
      for (const window of windowsOf(text)) {
        for (const trigram of trigramsIn(window)) fingerprints[rows.length] -= fingerprintOf(trigram, 0, 1);
        if (isPauseDue(1)) yield;
      }
      rows.push(rowOf(piece));
    }
    return rows;
  }
}

export const trigramKind: IndexKind = {
  maintained: (version) => new SegmentIndex(version, new Trigrams(new IndexedFields(fieldsOf(version.settings)))),
  queried: (version) => new TrigramIndex(ofKind(version, "trigram")),
};
