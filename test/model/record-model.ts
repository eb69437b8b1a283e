import { paged, select } from "./meaning.ts";
import { checkReplacement } from "./replacement.ts";

/** A JSON record file as an array of `[rid, record]`, which each write replaces. */
export class RecordModel {
  records = [];
  highestId = 0;

  fetch({ rid }) {
    return this.records.find(([id]) => id === rid)?.[1] ?? null;
  }

  fetchMany({ rids }) {
    return rids.map((rid) => this.fetch({ rid }));
  }

  exist(params) {
    return this.fetch(params) !== null;
  }

  getBufSize(params) {
    return this.exist(params) ? Buffer.byteLength(JSON.stringify(this.fetch(params))) : -1;
  }

  insert({ rid, record }) {
    if (this.exist({ rid })) return false;
    this.records = [...this.records, [rid, record]];
    this.highestId = Math.max(this.highestId, rid);
    return true;
  }

  delete({ rid }) {
    const existed = this.exist({ rid });
    this.records = this.records.filter(([id]) => id !== rid);
    return existed;
  }

  restore(params) {
    return this.delete(params) && this.insert(params);
  }

  append({ records }) {
    return records.map((record) => this.insert({ rid: this.highestId + 1, record }) && this.highestId);
  }

  query(params) {
    return paged(select(this.records, params), params);
  }

  count(params) {
    return select(this.records, params).length;
  }

  deleteWhere(params) {
    return select(this.records, params).filter((entry) => this.delete(entry)).length;
  }

  followReplacement(params, answer) {
    const replaced = select(this.records, params).map(({ rid, record }) => [rid, record]);
    const entries = checkReplacement(replaced, this.highestId, params, answer);
    this.deleteWhere(params);
    for (const [rid, record] of entries) this.insert({ rid, record });
  }

  rows() {
    return select(this.records, {}).map(({ rid, record }) => [rid, record]);
  }
}
