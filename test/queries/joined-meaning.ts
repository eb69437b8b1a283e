// What shorthand, `$rid`, globs, subqueries, includes, collation and totals mean, in terms of the plain model.

import { compareKeys, paged, seenAs, select, sortKey, valuesAt } from "../model/meaning.ts";

const isScalar = (value) => typeof value !== "object";
const scalarsAt = (record, field) => valuesAt(record, field).filter(isScalar);

/** A member that the model's paths can read, and that comparing or selecting does not see. */
const hide = (record, name, value) => Object.defineProperty(record, name, { value, configurable: true });
const withId = (rid, record) => hide({ ...record }, "$rid", rid);

/** The same language by backtracking, for short patterns. */
export function globToRegExp(pattern) {
  const spell = (token) => {
    if (token.startsWith("[")) return `(?!/)${token.replace("[!", "[^")}`;
    const known = {
      "**/": "(?:.*/)?",
      "**": ".*",
      "*": "[^/]*",
      "?": "[^/]",
      "{": "(?:",
      ",": "|",
      "}": ")",
      ".": "\\.",
    };
    return known[token] ?? token;
  };
  const tokens = /(?<=^|\/)\*{2,}\/|\*+|\[.+?\]|./gsu;
  return new RegExp(`^${pattern.replace(tokens, (token) => spell(token.replace(/\*{3,}/, "**")))}$`, "su");
}

/** One file, which subqueries and includes read too. */
export class Model {
  constructor(stored) {
    this.stored = stored.map(([rid, record]) => [rid, withId(rid, record)]);
  }

  matching(where) {
    return select(this.stored, { where: this.plain(where) }).map(({ record }) => record);
  }

  plain(where = {}) {
    const plainPart = (key, part) => {
      if (key === "$not") return this.plain(part);
      if (Array.isArray(part)) return part.map((each) => this.plain(each));
      if (isScalar(part)) return { eq: part };
      const { glob, ...match } = part;
      if (match.in?.file) return { ...match, in: this.valuesOf(match.in) };
      if (glob === undefined) return match;
      const pattern = globToRegExp(seenAs(glob, match));
      const held = new Set(this.stored.flatMap(([, record]) => valuesAt(record, key)));
      return {
        ...match,
        in: [...held].filter((value) => typeof value === "string" && pattern.test(seenAs(value, match))),
      };
    };
    return Object.fromEntries(Object.entries(where).map(([key, part]) => [key, plainPart(key, part)]));
  }

  valuesOf({ field, where, repeat }) {
    let found = new Set(this.matching(where).flatMap((record) => scalarsAt(record, field)));
    const later = repeat ? this.matching(repeat.where) : [];
    for (let round = 1, before = 0; round < (repeat?.depth ?? 1e9) && found.size > before; round++) {
      before = found.size;
      const reached = later.filter((record) => scalarsAt(record, repeat.on).some((value) => found.has(value)));
      found = new Set([...found, ...reached.flatMap((record) => scalarsAt(record, field))]);
    }
    return [...found];
  }

  /** Gives each record a hidden field in which a string is its place in the collator's order. */
  collated({ field, numeric, locale, descending, ...folding }, name, records) {
    const { compare } = new Intl.Collator(locale ?? "en", { numeric });
    const seen = (record) => valuesAt(record, field).map((value) => seenAs(value, folding));
    const strings = [...new Set(records.flatMap(seen))].filter((value) => typeof value === "string").sort(compare);
    const places = new Map();
    for (const [n, text] of strings.entries()) {
      const before = strings[n - 1];
      places.set(text, n > 0 && compare(before, text) === 0 ? places.get(before) : String(n).padStart(6));
    }
    for (const record of records)
      hide(
        record,
        name,
        seen(record).map((value) => places.get(value) ?? value),
      );
    return { field: name, descending };
  }

  query({ include, ...asked }, stored = this.stored) {
    const after = asked.after && { rid: asked.after.rid, record: withId(asked.after.rid, asked.after.record) };
    const records = [...stored.map(([, record]) => record), ...(after ? [after.record] : [])];
    const items = [asked.orderBy ?? []].flat();
    // Ids never tie, so the items after one decide nothing.
    const deciding = items.slice(0, items.findIndex((item) => item.field === "$rid") + 1 || undefined);
    const orderBy = deciding.map((item, n) =>
      item.numeric || item.locale ? this.collated(item, `#${n}`, records) : item,
    );
    const fields = asked.select && [...asked.select, ...items.map((item) => item.field ?? item)];
    const entries = paged(
      select(stored, { ...asked, where: this.plain(asked.where), orderBy, after, select: fields }),
      asked,
    );
    if (!include) return entries;
    const byId = new Map(stored);
    const includedIn = (record) =>
      Object.entries(include).map(([name, { field, from, where = {}, ...rest }]) => [
        name,
        this.query({ ...rest, where: { $and: [where, { [field]: { in: scalarsAt(record, from) } }] } }),
      ]);
    return entries.map((entry) => ({ ...entry, included: Object.fromEntries(includedIn(byId.get(entry.rid))) }));
  }

  groups({ by, where, totals, orderBy = "value", ...page }) {
    const members = new Map(by === undefined ? [["[]", []]] : []);
    for (const record of this.matching(where)) {
      let tuples = [[]];
      for (const field of [by ?? []].flat()) {
        const values = [...new Set(scalarsAt(record, field))];
        if (values.length === 0 && Array.isArray(by)) values.push(null);
        tuples = tuples.flatMap((tuple) => values.map((value) => [...tuple, value]));
      }
      for (const name of tuples.map((tuple) => JSON.stringify(tuple)))
        members.set(name, [...(members.get(name) ?? []), record]);
    }
    const inOrder = (a, b) => compareKeys(sortKey(a ?? undefined), sortKey(b ?? undefined));
    const totalOf = (records, total) => {
      const [[kind, field]] = Object.entries(total);
      const values = records.flatMap((record) => scalarsAt(record, field));
      if (kind === "min" || kind === "max") return values.sort(inOrder).at(kind === "min" ? 0 : -1) ?? null;
      const numbers = values.filter((value) => typeof value === "number");
      return numbers.length === 0 ? null : numbers.reduce((a, b) => a + b) / (kind === "avg" ? numbers.length : 1);
    };
    const keyed = [...members].map(([name, records]) => {
      const tuple = JSON.parse(name);
      const group = { value: Array.isArray(by) ? tuple : (tuple[0] ?? null), count: records.length };
      if (totals)
        group.totals = Object.fromEntries(Object.entries(totals).map(([as, total]) => [as, totalOf(records, total)]));
      return { group, key: [{ value: 0, count: group.count, ...group.totals }[orderBy], ...tuple] };
    });
    keyed.sort((a, b) => a.key.map((part, n) => inOrder(part, b.key[n])).find(Boolean) ?? 0);
    return paged(keyed, page).map(({ group }) => group);
  }
}
