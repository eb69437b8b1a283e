// What a store should hold after some calls, worked out with none of the engine's code. It orders ASCII only.

const compare = (left, right) => (left < right ? -1 : left > right ? 1 : 0);
const byFirst = (left, right) => compare(left[0], right[0]);

class Refusal extends Error {}

function refuseIf(condition) {
  if (condition) throw new Refusal();
}

function addKey(file, key) {
  if (!file.rows.has(key)) file.rows.set(key, { id: ++file.counter, rids: [] });
}

function putRecord(file, rid, record) {
  file.rows.set(rid, record);
  file.counter = Math.max(file.counter, rid);
}

function withValueAt(holder, [name, ...rest], value) {
  return name === undefined ? value : { ...holder, [name]: withValueAt(holder?.[name], rest, value) };
}

const EDITS = {
  "key/insert": (file, { key }) => addKey(file, key),
  "key/delete": (file, { key }) => file.rows.delete(key),
  "key/change"({ rows }, { oldKey, newKey }) {
    if (rows.has(oldKey) && !rows.has(newKey)) rows.set(newKey, rows.get(oldKey)).delete(oldKey);
  },
  "key/includeMany"(file, { entries }) {
    for (const [key, rid] of entries) {
      addKey(file, key);
      const { id, rids } = file.rows.get(key);
      file.rows.set(key, { id, rids: [...new Set([...rids, rid])].sort(compare) });
    }
  },
  "vfile/insert": (file, { rid, record }) => file.rows.has(rid) || putRecord(file, rid, record),
  "vfile/restore": (file, { rid, record }) => file.rows.has(rid) && putRecord(file, rid, record),
  "vfile/delete": (file, { rid }) => file.rows.delete(rid),
  "vfile/append"(file, { records }) {
    for (const record of records) putRecord(file, file.counter + 1, record);
  },
  "vfile/deleteWhere"({ rows }, { where }) {
    for (const [rid, record] of rows) if (record.group === where.group.eq) rows.delete(rid);
  },
  "vfile/replaceWhere"(file, { where, key, merge, records }) {
    const replaced = new Map([...file.rows].filter(([, row]) => row.group === where.group.eq).sort(byFirst));
    for (const rid of replaced.keys()) file.rows.delete(rid);
    for (const record of records) {
      const [rid, stored] = [...replaced].find(([, row]) => row[key] === record[key]) ?? [file.counter + 1];
      replaced.delete(rid);
      putRecord(file, rid, merge ? { ...stored, ...record } : record);
    }
  },
  "vfile/clear": ({ rows }) => rows.clear(),
  "vfile/put"(file, { key, merge, records }) {
    for (const record of records) {
      const [rid, stored] = [...file.rows].find(([, row]) => row[key] === record[key]) ?? [file.counter + 1];
      putRecord(file, rid, merge ? { ...stored, ...record } : record);
    }
  },
  "vfile/updateWhere"({ rows }, { where, set, unset, add }) {
    for (const [rid, stored] of rows) {
      if (stored.group !== where.group.eq) continue;
      let record = { ...stored };
      for (const [path, value] of Object.entries(set)) record = withValueAt(record, path.split("."), value);
      for (const name of unset) delete record[name];
      for (const [name, amount] of Object.entries(add)) record[name] = (record[name] ?? 0) + amount;
      rows.set(rid, record);
    }
  },
  "index/insertMany"({ rows }, { entries }) {
    for (const [lr, value] of entries) rows.set(`${lr} ${value}`, [value, lr]);
  },
  "index/delete"({ rows }, { lr, value }) {
    for (const [key, pair] of rows) if (pair[0] === value && (lr === 0 || pair[1] === lr)) rows.delete(key);
  },
};

function apply(files, { method, params, expect }) {
  // The workloads only ever expect what no call answers.
  refuseIf(expect !== undefined);
  if (method === "store/batch") {
    for (const call of params.calls) apply(files, call);
  } else if (method.endsWith("/create")) {
    refuseIf(files.has(params.file) || (params.source && !files.has(params.source.file)));
    files.set(params.file, { ...params, kind: method.split("/")[0], counter: 0, rows: new Map() });
  } else if (method === "vfile/define") {
    const { file, trigrams } = params;
    if (!files.has(file)) files.set(file, { kind: "vfile", counter: 0, rows: new Map() });
    for (const field of trigrams) files.set(`${file}-trigrams-${field}`, { kind: "trigram", source: { file, field } });
  } else if (method === "store/deleteFile") {
    refuseIf(!files.delete(params.file) || [...files.values()].some((file) => file.source?.file === params.file));
  } else if (method === "store/reindex") {
    refuseIf(!files.has(params.file));
  } else if (method !== "store/checkpoint" && method !== "store/compact") {
    const file = files.get(params.file);
    refuseIf(!file);
    files.set(params.file, { ...file, rows: new Map(file.rows) });
    EDITS[method](files.get(params.file), params);
  }
}

/** Null sorts first, and then booleans, numbers and strings. */
function compareValues(left, right) {
  if (Array.isArray(left)) return left.reduce((order, part, at) => order || compareValues(part, right[at]), 0);
  const rankOf = (value) => ["object", "boolean", "number", "string"].indexOf(typeof value);
  return rankOf(left) - rankOf(right) || compare(left, right);
}

function indexedValues(record, { field, fields }) {
  const distinct = (name) => [...new Set([record[name] ?? []].flat())];
  if (field) return distinct(field);
  const partsOf = (name) => (distinct(name).length > 0 ? distinct(name) : [null]);
  return fields.reduce(
    (values, name) => values.flatMap((value) => partsOf(name).map((part) => [...value, part])),
    [[]],
  );
}

/** The dot product with the vector that `readRows` searches for. */
function scoreOf({ $float32 }) {
  const floats = new Float32Array(Uint8Array.from(Buffer.from($float32, "base64")).buffer);
  return floats.reduce((sum, number, at) => sum + number * (at + 1), 0);
}

function rowsOf({ kind, rows, source, ignoreCase }, files) {
  if (kind === "key") return [...rows].map(([key, { id, rids }]) => [key, id, rids]).sort(byFirst);
  if (kind === "vfile") return [...rows].sort(byFirst);
  const records = source && [...files.get(source.file).rows].sort(byFirst);
  // The search that `readRows` makes.
  if (kind === "text") return records.filter(([, { name }]) => /^w1/i.test(name)).map(([rid]) => rid);
  if (kind === "trigram") {
    return records.flatMap(([rid, { text = "" }]) => {
      const lines = text.split("\n", 2).map((line, at) => (/[0-4] text/.test(line) ? [[rid, at + 1]] : []));
      return lines.flat();
    });
  }
  if (kind === "vector") {
    const hits = records.flatMap(([rid, { embedding }]) => (embedding ? [[rid, scoreOf(embedding)]] : []));
    return hits.sort((left, right) => right[1] - left[1]);
  }
  const pairs = records
    ? records.flatMap(([rid, record]) => indexedValues(record, source).map((value) => [value, rid]))
    : [...rows.values()];
  const fold = (value) => (ignoreCase ? value.toLowerCase() : value);
  return pairs.sort((left, right) => compareValues(fold(left[0]), fold(right[0])) || left[1] - right[1]);
}

/** One state of a store. It never changes, and remembers its successors, which many fault points share. */
export class Model {
  successors = new Map();

  constructor(files = new Map()) {
    this.files = files;
  }

  /** Undefined if the store must refuse the call. */
  after(call) {
    if (!this.successors.has(call)) {
      const files = new Map(this.files);
      try {
        apply(files, call);
        this.successors.set(call, new Model(files));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        this.successors.set(call, undefined);
      }
    }
    return this.successors.get(call);
  }

  /** As `readStore` answers. */
  get contents() {
    this.rows ??= Object.fromEntries([...this.files].map(([name, file]) => [name, rowsOf(file, this.files)]));
    return this.rows;
  }
}

/** Several times faster than the assertion libraries, which matters over 100,000 comparisons of whole stores. */
export function isSame(left, right) {
  if (typeof left !== "object" || typeof right !== "object" || !left || !right) return left === right;
  if (Array.isArray(left)) return left.length === right.length && left.every((item, at) => isSame(item, right[at]));
  const keys = Object.keys(left);
  return keys.length === Object.keys(right).length && keys.every((key) => isSame(left[key], right[key]));
}

/**
 * Whether a store may hold `contents` after a history of atomic changes, each `{calls, outcome, mustSurvive}`.
 * A "failed" change left nothing, and an "unknown" one all or nothing. The rest took effect in order,
 * up to some point after the last one that must survive.
 */
export function explains(start, history, contents) {
  const earliestEnd = history.findLastIndex((change) => change.mustSurvive) + 1;
  const search = (model, position) => {
    if (!model) return false;
    if (position >= earliestEnd && isSame(model.contents, contents)) return true;
    if (position === history.length) return false;
    const { calls, outcome } = history[position];
    if ((outcome === "failed" || outcome === "unknown") && search(model, position + 1)) return true;
    if (outcome === "failed") return false;
    const changed = calls.reduce((state, call) => state?.after(call), model);
    return search(changed, position + 1);
  };
  return search(start, 0);
}
