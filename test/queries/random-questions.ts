// Records and questions for trees of several levels. Long shared starts make a sector hold few entries.

const SHORT_WORDS = [
  "",
  "a",
  "A",
  "ab",
  "Ab",
  "AB",
  "é",
  "e\u0301",
  "E",
  "ß",
  "SS",
  "か",
  "が",
  "か\u3099",
  "й",
  "и\u0306",
];
const ODD_WORDS = ["\0", "\x01", "a\ud83d", "a😀", "\udcff", "\ue000", "=", "=\u0338", 'q"\\', "{", ',"kind":'];
/** Around the 1,000 bytes that a cell holds of a key, and past a chunk. */
const STEM_LENGTHS = [700, 700, 700, 996, 997, 998, 999, 1000, 1000, 1000, 4100];
const NUMBERS = [-1e300, -2.5, -1, 0, 0.1, 1, 2, 3, 10, 2 ** 53 - 1];
const KINDS = ["class", "Class", "function", "macro"];

export const FIELDS = ["name", "kind", "line", "at.mixed"];

export const INDEXES = [
  { field: "name" },
  { field: "name", ignoreCase: true },
  { field: "name", ignoreCase: true, ignoreAccents: true },
  { field: "kind" },
  { field: "kind", ignoreCase: true },
  { field: "line" },
  { field: "at.mixed", ignoreAccents: true },
  { field: "at.mixed" },
  { fields: ["kind", "line"] },
  { fields: ["kind", "name"], ignoreCase: true },
  { fields: ["line", "kind", "at.mixed"] },
].map(({ field, fields, ...folding }, n) => ({
  file: `index-${n}`,
  source: { file: "indexed", ...(field ? { field } : { fields }) },
  ...folding,
}));

export class Questions {
  /** `oddShare` of the fields are arrays or objects. */
  constructor(random, oddShare) {
    Object.assign(this, { random, oddShare });
  }

  word() {
    const { random } = this;
    return random.pick(random.chance(0.8) ? SHORT_WORDS : ODD_WORDS);
  }

  text() {
    const { random } = this;
    if (random.chance(0.3)) return this.word();
    return (
      random.pick(["s", "s", "S"]).repeat(random.pick(STEM_LENGTHS)) + this.word() + random.pick(["", "", "1", "2"])
    );
  }

  scalar(field) {
    const { random } = this;
    if (field === "at.mixed" || random.chance(0.03)) {
      return random.pick([() => this.text(), () => random.pick(NUMBERS), () => random.chance(0.5)])();
    }
    return field === "name" ? this.text() : field === "kind" ? random.pick(KINDS) : random.below(12);
  }

  member(field) {
    const { random } = this;
    if (random.chance(0.1)) return random.pick([undefined, null, []]);
    if (!random.chance(this.oddShare)) return this.scalar(field);
    return random.chance(0.2) ? { kind: 1 } : random.list(3, () => (random.chance(0.1) ? {} : this.scalar(field)));
  }

  record() {
    const [name, kind, line, mixed] = FIELDS.map((field) => this.member(field));
    const record = this.random.chance(0.5)
      ? { name, kind, line, at: { mixed } }
      : { at: { kind: 0, mixed }, line, kind, name };
    return JSON.parse(JSON.stringify(record));
  }

  folding() {
    return this.random.pick([
      {},
      {},
      {},
      { ignoreCase: true },
      { ignoreCase: true },
      { ignoreAccents: true },
      { ignoreCase: true, ignoreAccents: true },
    ]);
  }

  match(field) {
    const { random } = this;
    const condition = () => {
      const name = random.pick([
        "eq",
        "eq",
        "eq",
        "in",
        "ne",
        "lt",
        "le",
        "gt",
        "ge",
        "startsWith",
        "endsWith",
        "contains",
      ]);
      if (name === "in") return [name, random.list(random.below(4), () => this.scalar(field))];
      if (name.length === 2) return [name, this.scalar(field)];
      return [name, name === "startsWith" ? this.text().slice(0, random.pick([1, 2, 998, 1001, 5000])) : this.word()];
    };
    return { ...Object.fromEntries(random.list(random.pick([0, 1, 1, 1, 1, 1, 2]), condition)), ...this.folding() };
  }

  where(depth = 2) {
    const { random } = this;
    const part = () => {
      const key = random.pick(depth > 0 ? [...FIELDS, ...FIELDS, "kind", "$or", "$or", "$and", "$not"] : FIELDS);
      if (key === "$not") return [key, this.where(depth - 1)];
      if (key === "kind" && random.chance(0.5)) return [key, { eq: this.scalar(key), ...this.folding() }];
      return [key, key[0] === "$" ? random.list(random.below(4), () => this.where(depth - 1)) : this.match(key)];
    };
    return Object.fromEntries(random.list(random.pick(depth === 2 ? [0, 1, 1, 1, 2] : [1, 1, 2]), part));
  }

  page() {
    const { random } = this;
    return { offset: random.pick([0, 0, 1, 70]), limit: random.pick([1, 3, 20, 90]), reverse: random.chance(0.4) };
  }

  /** `stored` are the records that an earlier page may have ended on. */
  query(stored) {
    const { random } = this;
    const { source, ignoreCase, ignoreAccents } = random.pick(INDEXES);
    const descending = random.chance(0.3);
    const orderBy = random.pick([
      () => undefined,
      () => random.pick(FIELDS),
      () =>
        random.list(random.below(3), () => ({
          field: random.pick(FIELDS),
          descending: random.chance(0.3),
          ...this.folding(),
        })),
      () =>
        (source.fields ?? [source.field])
          .slice(random.below(2))
          .map((field) => ({ field, descending, ignoreCase, ignoreAccents })),
      () => [{ field: source.field ?? source.fields[0], descending, ignoreCase, ignoreAccents }, random.pick(FIELDS)],
    ])();
    const [rid, record] = random.pick(stored);
    const after = random.pick([undefined, undefined, { rid, record }, { rid, record: this.record() }]);
    const select = random.chance(0.7)
      ? random.list(random.below(2), () => random.pick([...FIELDS, "at", "absent"]))
      : undefined;
    return JSON.parse(JSON.stringify({ where: this.where(), orderBy, after, select, ...this.page() }));
  }
}
