// Random questions that also have shorthand, `$rid`, globs, subqueries, includes, collation and totals.

import { FIELDS, Questions } from "./random-questions.ts";

const GLOB_PIECES = ["s", "S", "a", "A", "é", "c", "*", "*", "?", "[a-f]", "[!s]", "{a,class}"];
const FILE = "indexed";

export class JoinedQuestions extends Questions {
  text() {
    return this.random.chance(0.1) ? super.text() : this.word() + this.random.pick(["", "", "2", "02", "10"]);
  }

  scalar(field) {
    return field === "$rid"
      ? this.random.pick([this.random.below(130), this.random.below(12), 2.5, "7"])
      : super.scalar(field);
  }

  field() {
    return this.random.pick([...FIELDS, "line", "$rid"]);
  }

  subquery(depth) {
    const { random } = this;
    const where = () => (random.chance(0.7) ? this.where(depth) : undefined);
    const on = random.pick(["$rid", "line", this.field()]);
    const repeat = random.chance(0.5) ? { on, depth: random.pick([1, 2, 3, undefined]), where: where() } : undefined;
    return { file: FILE, field: this.field(), where: where(), repeat };
  }

  where(depth = 2) {
    const { random } = this;
    const field = this.field();
    const pair = () => ({
      kind: { eq: this.scalar("kind"), ...(random.chance(0.3) && this.folding()) },
      [field]: this.scalar(field),
    });
    const additions = [
      () => ({ [field]: this.scalar(field) }),
      () => ({ $rid: this.match("$rid") }),
      () => ({
        [field]: {
          glob: random.list(random.between(1, 3), () => random.pick(GLOB_PIECES)).join(""),
          ...this.folding(),
        },
      }),
      () => ({
        $or: random.list(random.between(4, 30), () => (random.chance(0.1) ? { [field]: this.match(field) } : pair())),
      }),
      () => (depth > 0 ? { [field]: { in: this.subquery(depth - 1) } } : {}),
      () => (depth > 0 ? { [field]: { in: this.subquery(0), ...this.folding() } } : {}),
    ];
    if (random.chance(0.6)) return super.where(depth);
    return { ...random.pick(additions)(), ...(random.chance(0.2) && super.where(0)) };
  }

  item() {
    const { random } = this;
    const collation = random.pick([{}, { numeric: true }, { locale: "sv" }, { numeric: true, locale: "de" }]);
    return { field: this.field(), descending: random.chance(0.3), ...collation, ...this.folding() };
  }

  query(stored) {
    const { random } = this;
    const query = super.query(stored);
    if (random.chance(0.25)) query.orderBy = random.pick([this.item(), [this.item(), this.item()]]);
    else if (Array.isArray(query.orderBy) && random.chance(0.3))
      query.orderBy.push({ field: "$rid", descending: random.chance(0.5) });
    if (random.chance(0.15)) {
      const options = { where: this.where(0), orderBy: this.item(), select: ["kind"], limit: random.below(4) };
      const chosen = Object.fromEntries(Object.entries(options).filter(() => random.chance(0.5)));
      query.include = { related: { file: FILE, field: this.field(), from: this.field(), ...chosen } };
      query.limit = 3;
    }
    return JSON.parse(JSON.stringify({ ...query, offset: random.pick([0, 0, 1, 9]) }));
  }

  grouping() {
    const { random } = this;
    const by = random.pick([
      undefined,
      this.field(),
      this.field(),
      this.field(),
      random.list(random.between(1, 3), () => this.field()),
    ]);
    const totals = random.chance(0.4)
      ? { total: { [random.pick(["sum", "avg"])]: "$rid" }, end: { [random.pick(["min", "max"])]: this.field() } }
      : undefined;
    const orderBy = random.pick([undefined, "value", "count", ...Object.keys(totals ?? {})]);
    const where = random.chance(0.7) ? this.where() : undefined;
    return JSON.parse(
      JSON.stringify({ by, where, totals, orderBy, ...this.page(), offset: random.pick([0, 0, 1, 9]) }),
    );
  }
}
