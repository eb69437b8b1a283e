import { MAX_INLINE_BYTES } from "../../src/files/index-file/long-values.ts";
import { SEGMENTS_PER_MERGE } from "../../src/files/segments/tiers.ts";
import { SECTOR_BYTES } from "../../src/storage/format.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { Model } from "./model.ts";

const call = (method, params = {}) => ({ method, params });

const CREATIONS = [
  call("key/create", { file: "keys", recsPerKey: "many" }),
  call("vfile/create", { file: "records", encoding: "json" }),
  call("vfile/create", { file: "texts", encoding: "text" }),
  call("index/create", { file: "words", valueType: "string" }),
];

const boundTo = (source) => ({ source: { file: "records", ...source } });

/** A few of its cells fill a sector, and the record keeps its floats apart from the other fields. */
const DIMENSIONS = 700;

/** Even seeds get the first list and odd ones the second, since every file makes each of thousands of checks longer. */
const BOUND_CREATIONS = [
  [
    call("index/create", { file: "by-name", valueType: "string", ignoreCase: true, ...boundTo({ field: "name" }) }),
    call("index/create", { file: "by-both", ...boundTo({ fields: ["group", "tags"] }) }),
    call("vector/create", { file: "near", dimensions: DIMENSIONS, metric: "dot", ...boundTo({ field: "embedding" }) }),
  ],
  [
    call("index/create", { file: "by-tag", ...boundTo({ field: "tags" }) }),
    call("text/create", { file: "search", ...boundTo({ fields: ["name", "tags"] }) }),
    call("vfile/define", { file: "records", trigrams: ["text"] }),
  ],
];

const madeBy = ({ params: { file, trigrams } }) => (trigrams ? `${file}-trigrams-${trigrams[0]}` : file);

/** Makes steps for `Run`. Values are long, so that a few calls split sectors and outgrow the cache and the log. */
class WorkloadMaker {
  constructor(random, creations) {
    this.creations = creations;
    this.random = random;
    this.model = new Model();
  }

  word() {
    const number = this.random.below(30);
    return `${number % 2 ? "W" : "w"}${number}-`.padEnd(number % 3 ? 900 : 8, "x");
  }

  text(length = this.random.pick([0, 20, 300, 1500, 5000])) {
    return "".padEnd(length, `${this.random.below(1e9)} text\n`);
  }

  /** The long ones differ only behind what fits in a cell. */
  tag() {
    const number = this.random.below(9) - 4;
    return this.random.pick([number, number, number > 0, `t${number}`, `${"t".repeat(MAX_INLINE_BYTES)}${number}`]);
  }

  record() {
    const { random } = this;
    const tags = random.list(random.below(3), () => this.tag());
    return {
      group: random.below(3),
      ...(random.chance(0.8) && { name: this.word() }),
      tags,
      // Now and then it is larger than a block.
      text: this.text(random.chance(0.03) ? 70_000 : undefined),
      ...(random.chance(0.6) && { embedding: this.embedding() }),
      ...(random.chance(0.5) && { range: { start: { line: random.below(300) }, marks: [{ at: 0.5 }, null] } }),
      ...(random.chance(0.3) && { blob: { $bytes: random.bytes(random.pick([0, 5, 700])).toString("base64") } }),
    };
  }

  /** Of whole numbers, so that the model's scores are exact. */
  embedding() {
    const floats = Float32Array.from(this.random.list(DIMENSIONS, () => this.random.between(-9, 9)));
    return { $float32: Buffer.from(floats.buffer).toString("base64") };
  }

  /** Keeps, edits and drops records of one group. It has a key, since the ids are otherwise the store's choice. */
  replacement(file) {
    const { random } = this;
    const stored = [...(this.model.files.get(file)?.rows ?? [])].sort(([left], [right]) => left - right);
    const group = stored.length > 0 ? random.pick(stored)[1].group : 0;
    // A second record with the same serial would make `put` fail.
    const records = stored
      .filter(([, record]) => record.group === group && random.chance(0.8))
      .map(([, { serial: _, ...record }]) =>
        random.pick([record, { ...record, name: this.word() }, { group, tags: [this.tag()] }]),
      );
    records.push(...random.list(random.below(3), () => this.record()));
    const where = { group: { eq: group } };
    return call("vfile/replaceWhere", { file, where, records, key: "group", merge: random.chance(0.5) });
  }

  /** The calls that find their records by what is in them. */
  editsByField(file) {
    const { random } = this;
    const where = { group: { eq: random.below(3) } };
    const set = random.pick([{ embedding: this.embedding() }, { name: this.word() }, { "range.start.line": 7 }]);
    const keyed = () => ({ ...this.record(), serial: random.below(3) });
    return [
      call("vfile/deleteWhere", { file, where }),
      this.replacement(file),
      call("vfile/put", { file, key: "serial", merge: random.chance(0.5), records: random.list(2, keyed) }),
      call("vfile/updateWhere", { file, where, set, unset: ["blob"], add: { visits: 1 } }),
      ...(random.chance(0.4) ? [call("vfile/clear", { file })] : []),
    ];
  }

  some(make) {
    return this.random.list(this.random.between(1, 6), make);
  }

  editsOf(file) {
    const { random } = this;
    const rid = random.between(1, 8);
    const entries = (make) => ({ file, entries: this.some(make) });
    if (file === "keys") {
      return [
        call("key/insert", { file, key: this.word() }),
        call("key/delete", { file, key: this.word() }),
        call("key/change", { file, oldKey: this.word(), newKey: this.word() }),
        call(
          "key/includeMany",
          entries(() => [this.word(), random.below(50)]),
        ),
      ];
    }
    if (file === "words") {
      return [
        call(
          "index/insertMany",
          entries(() => [random.between(1, 3), this.word()]),
        ),
        call("index/delete", { file, lr: random.below(3), value: this.word() }),
      ];
    }
    const record = () => (file === "texts" ? this.text() : this.record());
    return [
      call("vfile/insert", { file, rid, record: record() }),
      call("vfile/restore", { file, rid, record: record() }),
      call("vfile/delete", { file, rid }),
      call("vfile/append", { file, records: random.list(random.between(1, 3), record) }),
      ...(file === "records" ? this.editsByField(file) : []),
    ];
  }

  edit() {
    return this.random.pick(this.editsOf(this.random.pick(["keys", "words", "texts", "records", "records"])));
  }

  /** Makes a missing file again, or else deletes one. */
  definition() {
    const missing = this.creations.find((creation) => !this.model.files.has(madeBy(creation)));
    return missing ?? call("store/deleteFile", { file: madeBy(this.random.pick(this.creations)) });
  }

  /** Each call gives the text and trigram indexes a segment, so that they have to merge them. */
  smallAppends() {
    const record = (number) => ({ group: number % 3, name: `w${number}`, tags: [], text: `${number} text` });
    const append = (number) => call("vfile/append", { file: "records", records: [record(number)] });
    return call("store/batch", { calls: this.random.list(SEGMENTS_PER_MERGE, append) });
  }

  write() {
    const { random } = this;
    if (random.chance(this.model.files.size < this.creations.length ? 0.5 : 0.06)) return this.definition();
    if (random.chance(0.6)) return this.edit();
    const calls = this.some(() => this.edit());
    if (random.chance(0.15)) calls.push({ ...this.edit(), expect: "never" });
    return call("store/batch", { calls });
  }

  /** Keeps the model in step, so that most later calls meet the files they need. */
  follow(next) {
    this.model = this.model.after(next) ?? this.model;
    return next;
  }

  writes() {
    return this.random.list(this.random.between(1, 4), () => this.follow(this.write()));
  }

  transaction() {
    const { random } = this;
    const before = this.model;
    const calls = random.list(random.below(3), () => this.follow(this.definition()));
    calls.push(...this.writes());
    if (random.chance(0.4)) {
      // One record that is larger than both the cache and the log, and mostly shrinks again.
      const record = this.text(Math.max(17 * SECTOR_BYTES, 100_000));
      calls.push(this.follow(call("vfile/insert", { file: "texts", rid: 1, record: "" })));
      calls.push(this.follow(call("vfile/restore", { file: "texts", rid: 1, record })), ...this.writes());
      calls.push(this.follow(call("vfile/restore", { file: "texts", rid: 1, record: record.slice(0, 9000) })));
    }
    const commits = random.chance(0.8);
    if (!commits) this.model = before;
    return { kind: "transaction", calls, commits };
  }

  step(kind) {
    if (kind === "pipeline" || kind === "backup") return { kind, calls: this.writes() };
    if (kind === "merge") return { kind: "pipeline", calls: [this.follow(this.smallAppends()), ...this.writes()] };
    if (kind === "transaction") return this.transaction();
    if (kind === "checkpoint" || kind === "compact") {
      const upkeep = [
        call(`store/${kind}`),
        ...(kind === "compact" ? [call("store/reindex", { file: "records" })] : []),
      ];
      return { kind: "pipeline", calls: [...this.writes(), ...upkeep, ...this.writes()] };
    }
    return { kind };
  }
}

const RARE_STEPS = ["transaction", "checkpoint", "snapshot", "compact", "backup", "transaction", "restart", "wait"];

/** Pipelined writes take turns with rarer steps. Any 16 steps in a row have one of each kind. */
export function makeWorkload(seed, stepCount) {
  const random = new SeededRandom(seed);
  const maker = new WorkloadMaker(random, [...CREATIONS, ...BOUND_CREATIONS[seed % 2]]);
  const steps = [{ kind: "pipeline", calls: maker.creations.map((creation) => maker.follow(creation)) }];
  const rare = [];
  for (let position = 0; position < stepCount; position++) {
    if (rare.length === 0) rare.push(...RARE_STEPS);
    const usual = seed % 2 === 1 && position % 16 === 2 ? "merge" : "pipeline";
    steps.push(maker.step(position % 2 ? rare.splice(random.below(rare.length), 1)[0] : usual));
  }
  // The smallest cache evicts all the time, and a larger one leaves everything to the checkpoints.
  const options = { cacheBytes: seed % 3 === 2 ? 512 * 1024 : 0, logBytes: random.pick([24, 48, 96]) * 1024 };
  return { seed, steps, options, start: new Model() };
}
