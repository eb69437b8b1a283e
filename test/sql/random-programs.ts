// Few distinct values, so that keys meet and the graph from `k` to `to` has cycles.
// Booleans are left out, because SQLite takes them for 0 and 1.

export const KEYS = { nodes: "k", edges: ["k", "j"] };
const FILES = Object.keys(KEYS);
const FIELDS = ["k", "to", "kind", "n", "at.line"];

export class RandomProgram {
  constructor(random, valueCount) {
    this.random = random;
    this.valueCount = valueCount;
  }

  /** Each member is made, and kept, with its chance. */
  some(members) {
    const chosen = Object.entries(members).filter(([, [chance]]) => this.random.chance(chance));
    return Object.fromEntries(chosen.map(([name, [, make]]) => [name, make()]));
  }

  value = () => {
    const number = this.random.below(this.valueCount);
    return this.random.chance(0.3) ? String(number) : number;
  };
  /** Halves add up exactly, in any order. */
  number = () => this.random.between(-4, 12) / 2;
  field = () => (this.random.chance(0.08) ? "$rid" : this.random.pick(FIELDS));
  file = () => this.random.pick(FILES);
  list = (min, max, make) => this.random.list(this.random.between(min, max), make);

  loose = (make) => {
    const orNull = () => (this.random.chance(0.1) ? null : make());
    return this.random.chance(this.arrayShare) ? this.list(0, 3, orNull) : orNull();
  };

  record = () => ({
    k: this.value(),
    j: this.random.below(3),
    ...this.some({
      to: [0.9, () => this.loose(this.value)],
      kind: [0.7, () => this.loose(() => this.random.pick(["a", "b", "B", 1]))],
      n: [0.7, () => (this.random.chance(0.1) ? null : this.number())],
      point: [0.5, () => [this.number(), this.number()]],
      at: [0.6, () => this.some({ line: [0.8, this.number], column: [0.5, this.number] })],
    }),
  });

  subquery(depth) {
    const where = () => this.where(depth - 1);
    const repeat = () => ({
      on: this.random.pick(["k", "k", "to", "$rid"]),
      ...this.some({ depth: [0.6, () => this.random.between(1, 4)], where: [0.3, where] }),
    });
    const field = this.random.pick(["to", "to", this.field()]);
    return { file: this.file(), field, ...this.some({ where: [0.85, where], repeat: [0.5, repeat] }) };
  }

  match(depth) {
    if (depth > 0 && this.random.chance(0.5))
      return { in: this.subquery(depth), ...this.some({ ne: [0.1, this.value] }) };
    return this.random.pick([
      this.value,
      () => ({ in: this.list(0, 5, this.value) }),
      () => ({ [this.random.pick(["eq", "ne", "lt", "le", "gt", "ge"])]: this.value() }),
      () => ({ ge: this.number(), lt: this.value() }),
    ])();
  }

  where(depth = 2) {
    const one = () => ({ [this.field()]: this.match(depth) });
    return this.random.pick([
      one,
      one,
      one,
      () => ({ ...one(), ...one() }),
      () => ({ $not: one() }),
      () => ({ $not: { [this.random.pick(FIELDS)]: {} } }),
      () => ({ $or: this.list(1, 3, one) }),
      () => ({ $and: [one(), { $not: one() }] }),
    ])();
  }

  orderBy = () => {
    const item = () => ({ field: this.field(), descending: this.random.chance(0.5) });
    return this.random.pick([this.field, item, () => this.list(1, 2, item)])();
  };

  paging() {
    return this.some({
      where: [0.7, () => this.where()],
      reverse: [0.3, () => true],
      offset: [0.15, () => this.random.below(4)],
      limit: [0.4, () => this.random.below(8)],
    });
  }

  put = (file, count = this.random.between(1, 8)) => [
    "put",
    { key: KEYS[file], records: this.random.list(count, this.record), merge: this.random.chance(0.4) },
  ];

  update = () => {
    const changes = { set: {}, unset: [], add: {} };
    for (const field of new Set(this.list(1, 3, () => this.random.pick(FIELDS.slice(1))))) {
      const isNumeric = field === "n" || field === "at.line";
      if (this.random.chance(0.2)) changes.unset.push(field);
      else if (isNumeric) changes[this.random.pick(["set", "add", "add"])][field] = this.number();
      else changes.set[field] = this.loose(this.value);
    }
    return ["updateWhere", { where: this.where(), ...changes }];
  };

  query = () => {
    const inclusion = () => ({
      file: this.file(),
      field: this.random.pick(["k", "to", this.field()]),
      from: this.random.pick(["k", "to", this.field()]),
      ...this.some({
        where: [0.3, () => this.where(1)],
        orderBy: [0.5, this.orderBy],
        limit: [0.4, () => this.random.below(4)],
      }),
    });
    const include = () => ({ first: inclusion(), ...this.some({ second: [0.3, inclusion] }) });
    return ["query", { ...this.paging(), ...this.some({ orderBy: [0.6, this.orderBy], include: [0.5, include] }) }];
  };

  group = () => {
    const total = () => ({ [this.random.pick(["sum", "avg", "min", "max"])]: this.field() });
    const by = () => (this.random.chance(0.5) ? this.field() : [...new Set(this.list(1, 3, this.field))]);
    const params = this.some({ by: [0.85, by], totals: [0.7, () => ({ x: total(), y: total() })] });
    const orderBy = this.random.pick(["value", "count", ...Object.keys(params.totals ?? {})]);
    return ["group", { ...this.paging(), ...params, orderBy }];
  };

  step() {
    const { put, update, query, group } = this;
    const count = () => ["count", { where: this.where() }];
    const remove = () =>
      this.random.chance(0.15) ? ["clear", {}] : ["deleteWhere", { where: { $and: [this.where(), this.where(0)] } }];
    return this.random.pick([put, put, put, update, update, remove, count, query, query, query, group, group]);
  }

  /** It ends by reading every record. */
  calls(length) {
    // The planner treats an index differently once a record has several values in it.
    this.arrayShare = this.random.pick([0, 0.3]);
    const call = (file, make) => {
      const [name, params] = make(file);
      return { method: `vfile/${name}`, params: { file, ...params } };
    };
    return [
      ...FILES.map((file) => call(file, () => this.put(file, 2 * this.valueCount))),
      ...this.random.list(length, () => call(this.file(), this.step())),
      ...FILES.map((file) => call(file, () => ["query", {}])),
    ];
  }

  indexes() {
    const compound = () => ({ fields: [...new Set(this.list(2, 3, () => this.random.pick(FIELDS)))] });
    const single = (field) => (this.random.chance(0.15) ? { field, ignoreCase: true } : field);
    return [...FIELDS.filter(() => this.random.chance(0.7)).map(single), ...this.list(0, 2, compound)];
  }
}
