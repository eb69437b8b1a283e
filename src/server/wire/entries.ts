// The results that have JSON records in them.

import type { IdLists } from "../../files/query/id-lists.ts";
import type { BlockReader } from "../../files/record-file/block-reader.ts";
import { ListedBlocks } from "../../files/record-file/listed-blocks.ts";
import type { Members } from "../../files/values/members.ts";
import type { Projection } from "../../files/values/projection.ts";
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET } from "../../files/values/punctuation.ts";
import { isLarge, PIECE_WEIGHT } from "../../files/values/write-json.ts";
import type { Task } from "../../storage/task.ts";
import { EntryPacker } from "./entry-packer.ts";
import type { JsonBytes } from "./json-bytes.ts";
import type { MessageBudget } from "./message-budget.ts";
import { RecordsAnswer } from "./records-answer.ts";

/** A record's id, or that and the other members of its entry. */
export type Hit = number | { rid: number };

export function ridOf(hit: Hit): number {
  return typeof hit === "number" ? hit : hit.rid;
}

export interface EntryForm {
  projection?: Projection;
  inclusions?: readonly Inclusion[];
  /** As `vfile/queryPacked` answers. The hits are then only ids. */
  isPacked?: boolean;
}

/** One member of `include`, once the ids of its records are known. */
export interface Inclusion {
  name: string;
  reader: BlockReader;
  projection: Projection | undefined;
  lists: IdLists;
}

/** Writes `[{rid, record, …}]`, some hits at a time. */
export class EntriesAnswer {
  private readonly answer: RecordsAnswer;
  private isEmpty = true;

  constructor(
    private readonly reader: BlockReader,
    budget: MessageBudget,
  ) {
    this.answer = new RecordsAnswer(budget);
    this.answer.json.byte(OPEN_BRACKET);
  }

  add(hits: readonly Hit[], form: EntryForm): Task<void> {
    if (!this.isEmpty && hits.length > 0) this.answer.json.byte(COMMA);
    this.isEmpty &&= hits.length === 0;
    return writeItems(this.answer, this.reader, hits, form);
  }

  finish(): JsonBytes {
    this.answer.json.byte(CLOSE_BRACKET);
    return this.answer.finish();
  }
}

export function* writeEntries(
  reader: BlockReader,
  hits: readonly Hit[],
  form: EntryForm,
  budget: MessageBudget,
): Task<JsonBytes> {
  const answer = new EntriesAnswer(reader, budget);
  yield* answer.add(hits, form);
  return answer.finish();
}

function* writeItems(
  answer: RecordsAnswer,
  reader: BlockReader,
  hits: readonly Hit[],
  { projection, inclusions, isPacked }: EntryForm,
): Task<void> {
  const { json } = answer;
  const packer = isPacked ? new EntryPacker(answer, projection) : undefined;
  const rids = isPacked ? (hits as number[]) : hits.map(ridOf);
  const blocks = new ListedBlocks(reader, rids);
  for (let position = 0; position < hits.length; position++) {
    const hit = hits[position];
    const rid = rids[position];
    const block = blocks.at(position);
    const row = block.rowOf(rid);
    if (position > 0) json.byte(COMMA);
    if (!packer) json.write('{"rid":');
    json.number(rid);
    if (!packer?.pack(block, row)) {
      json.write(packer ? ",null," : ',"record":');
      const rest = answer.record(block, row, projection);
      if (rest) yield* rest;
    }
    const members = typeof hit === "number" ? undefined : writeMembersOfHit(answer, hit);
    if (members) yield* members;
    if (inclusions) yield* writeIncluded(answer, inclusions, position);
    if (!packer) json.byte(CLOSE_BRACE);
    if (answer.endItem()) yield;
  }
}

/** Answers a task if there is more to do. */
function writeMembersOfHit(answer: RecordsAnswer, hit: Members): Task<void> | undefined {
  if (isLarge(hit, PIECE_WEIGHT)) return writeLargeMembers(answer, hit);
  const { rid: _rid, ...members } = hit;
  const text = JSON.stringify(members);
  if (text !== "{}") answer.json.write(`,${text.slice(1, -1)}`);
  return undefined;
}

function* writeLargeMembers(answer: RecordsAnswer, hit: Members): Task<void> {
  for (const name in hit) {
    if (name === "rid" || hit[name] === undefined) continue;
    answer.json.write(`,"${name}":`);
    const rest = answer.value(hit[name]);
    if (rest) yield* rest;
  }
}

function* writeIncluded(answer: RecordsAnswer, inclusions: readonly Inclusion[], position: number): Task<void> {
  const { json } = answer;
  json.write(',"included":');
  json.byte(OPEN_BRACE);
  for (const inclusion of inclusions) {
    json.write(`${inclusion === inclusions[0] ? "" : ","}${JSON.stringify(inclusion.name)}:[`);
    yield* writeItems(answer, inclusion.reader, inclusion.lists.of(position), inclusion);
    json.byte(CLOSE_BRACKET);
    if (answer.endItem()) yield;
  }
  json.byte(CLOSE_BRACE);
}

/** Writes the records, with null for each that is missing. */
export function* writeRecords(reader: BlockReader, rids: readonly number[], budget: MessageBudget): Task<JsonBytes> {
  const answer = new RecordsAnswer(budget);
  answer.json.byte(OPEN_BRACKET);
  for (let position = 0; position < rids.length; position++) {
    if (position > 0) answer.json.byte(COMMA);
    const rest = recordOrNull(answer, reader, rids[position]);
    if (rest) yield* rest;
    if (answer.endItem()) yield;
  }
  answer.json.byte(CLOSE_BRACKET);
  return answer.finish();
}

/** Writes the record, or null. */
export function* writeRecord(reader: BlockReader, rid: number, budget: MessageBudget): Task<JsonBytes> {
  const answer = new RecordsAnswer(budget);
  const rest = recordOrNull(answer, reader, rid);
  if (rest) yield* rest;
  return answer.finish();
}

function recordOrNull(answer: RecordsAnswer, reader: BlockReader, rid: number): Task<void> | undefined {
  const block = reader.find(rid);
  return block ? answer.record(block, block.rowOf(rid)) : answer.value(null);
}
