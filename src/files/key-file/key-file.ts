import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import { Cell } from "../../btree/cell.ts";
import type { Task } from "../../storage/task.ts";
import { PairTree } from "../pairs/pair-tree.ts";
import { type Page, type Range, sizeOf } from "../pairs/ranges.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { KeySettings } from "../schema/settings.ts";
import { stringCodec } from "../values/codecs.ts";
import { appendId, idEnd, readId } from "../values/ids.ts";
import { IdCodec } from "../values/numbers.ts";
import type { ResultBudget } from "../work/result-budget.ts";

/** Cells: key, then key id as payload. */
const KEYS = 0;
/** Cells: key id, then the key's UTF-8 as payload. */
const KEY_IDS = 1;
/** Cells: key id and record id. */
const RECORD_IDS = 2;

export const NO_ID = -1;

const cell = new Cell();
const idCodec = new IdCodec();

/** TKey: a sorted set of strings, each with a permanent id and a set of record ids. */
export class KeyFile {
  /** Pairs whose value is a key, and whose `lr` is that key's id. */
  readonly keys: PairTree;

  constructor(readonly version: FileVersion<KeySettings>) {
    this.keys = new PairTree(version.trees[KEYS], stringCodec);
  }

  /** Pairs whose value is a key id, and whose `lr` is one of its record ids. */
  get recordIds(): PairTree {
    return new PairTree(this.version.trees[RECORD_IDS], idCodec);
  }

  get keyIdCount(): number {
    return this.version.trees[KEY_IDS].count;
  }

  getKeyId(key: string): number {
    const stored = this.keys.valueKey(key);
    const span = this.keys.tree.find(stored);
    return span ? readId(span.bytes, span.start + stored.length) : NO_ID;
  }

  getKey(keyId: number): string {
    if (keyId < 1 || keyId > this.version.counter) return "";
    const span = this.version.trees[KEY_IDS].find(appendId(cell.clear(), keyId));
    return span ? span.bytes.toString("utf8", idEnd(span.bytes, span.start), span.end) : "";
  }

  keyAt(rank: number): string {
    return (this.keys.at(rank)?.value as string | undefined) ?? "";
  }

  find(key: string): string {
    return (this.keys.seek(key)?.value as string | undefined) ?? "";
  }

  recordIdCount(keyId: number): number {
    return sizeOf([this.recordIdRange(keyId)]);
  }

  /** Counted from 1. */
  getRecordId(keyId: number, n: number): number {
    const { from, to } = this.recordIdRange(keyId);
    const rank = this.version.settings.recsPerKey === "one" ? from : from + n - 1;
    return (rank >= from && rank < to ? this.recordIds.at(rank)?.lr : undefined) ?? NO_ID;
  }

  getRecordIds(keyId: number, page: Page, budget: ResultBudget): Task<number[]> {
    return this.recordIds.collectIds({ ranges: [this.recordIdRange(keyId)] }, page, budget);
  }

  /** The new key's id, or `NO_ID` if the key is there already. */
  insert(key: string, field: string): number {
    this.checkKey(key, field);
    const keyId = this.version.counter + 1;
    if (!this.link(key, keyId)) return NO_ID;
    this.version.setCounter(keyId);
    return keyId;
  }

  *delete(key: string, ifEmpty: boolean): Task<boolean> {
    const keyId = this.getKeyId(key);
    if (keyId === NO_ID || (ifEmpty && this.recordIdCount(keyId) > 0)) return false;
    yield* this.recordIds.removeValue(keyId, (pair) => this.version.remove(RECORD_IDS, pair));
    this.unlink(key, keyId);
    return true;
  }

  change(oldKey: string, newKey: string): boolean {
    this.checkKey(newKey, "newKey");
    const keyId = this.getKeyId(oldKey);
    if (keyId === NO_ID || this.getKeyId(newKey) !== NO_ID) return false;
    this.unlink(oldKey, keyId);
    return this.link(newKey, keyId);
  }

  hasRoomFor(keyId: number): boolean {
    return this.version.settings.recsPerKey === "many" || this.recordIdCount(keyId) === 0;
  }

  /** `false` if the key held it already. */
  addRecordId(keyId: number, rid: number): boolean {
    return this.version.insert(RECORD_IDS, appendId(appendId(cell.clear(), keyId), rid));
  }

  removeRecordId(keyId: number, rid: number): void {
    this.version.remove(RECORD_IDS, appendId(appendId(cell.clear(), keyId), rid));
  }

  private recordIdRange(keyId: number): Range {
    return keyId === NO_ID ? { from: 0, to: 0 } : this.recordIds.rangeOf(keyId);
  }

  private link(key: string, keyId: number): boolean {
    const pair = this.keys.valueKey(key);
    const keyLength = pair.length;
    if (!this.version.insert(KEYS, appendId(pair, keyId), keyLength)) return false;
    const idLength = appendId(cell.clear(), keyId).length;
    cell.length += cell.bytes.write(key, idLength);
    return this.version.insert(KEY_IDS, cell, idLength);
  }

  private unlink(key: string, keyId: number): void {
    this.version.remove(KEYS, this.keys.valueKey(key));
    this.version.remove(KEY_IDS, appendId(cell.clear(), keyId));
  }

  private checkKey(key: string, field: string): void {
    if (key === "") throw invalidParameter(field, 'must not be the empty key, because "" stands for no key');
    const { name: file, settings } = this.version;
    const length = Buffer.byteLength(key);
    if (length <= settings.keyLength) return;
    const message = `A key of ${length} bytes is over the keyLength of "${file}", which is ${settings.keyLength}. Shorten it.`;
    throw new ProtocolError("LimitExceeded", message, { file, field, limit: "keyLength" });
  }
}
