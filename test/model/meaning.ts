// What order, matches and queries mean, written plainly and without the engine's code.

/** The entries of Unicode's CaseFolding.txt for the characters that the tests use, beyond ASCII. */
const FOLDS = { É: "é", ß: "ss", ẞ: "ss", ſ: "s", "\u212a": "k", Σ: "σ", ς: "σ", İ: "i\u0307", ﬁ: "fi", 𐐀: "𐐨" };
const FOLDABLE = new RegExp(`[A-Z${Object.keys(FOLDS).join("")}]`, "gu");

/** The tests ask about the same long strings again and again. */
function remembered(convert) {
  const known = new Map();
  return (text) => known.get(text) ?? known.set(text, convert(text)).get(text);
}

export const fold = remembered((text) =>
  text.replace(FOLDABLE, (character) => FOLDS[character] ?? character.toLowerCase()),
);

/** The canonical decompositions of the characters that the tests use, by what they have in common. */
const PLAIN_LETTERS = { é: "e", É: "E", İ: "I", ά: "α", "\u212a": "K", ü: "u", Ü: "U" };
const COMPOSITIONS = { "か\u3099": "が", "и\u0306": "й", "=\u0338": "≠" };

const withoutAccents = remembered((text) => {
  const plain = text.replace(/[éÉİά\u212aüÜ]/g, (letter) => PLAIN_LETTERS[letter]);
  const bare = plain.replace(/([a-zA-ZßẞſıσςΣαﬁ])(?:[\u0301\u0306\u0338]|\u3099)+/g, "$1");
  return bare.replace(/か\u3099|и\u0306|=\u0338/g, (pair) => COMPOSITIONS[pair]);
});

/** The value as a match, an order or an index with these options sees it. */
export function seenAs(value, { ignoreCase, ignoreAccents }) {
  if (typeof value !== "string") return value;
  const bare = ignoreAccents ? withoutAccents(value) : value;
  return ignoreCase ? fold(bare) : bare;
}

/** A string that JavaScript's `<` orders as the text's code points are ordered. */
export const sortable = remembered((text) =>
  text.replace(/[^\0-\x7e]/gu, (character) => `\x7f${character.codePointAt(0).toString(16).padStart(6, "0")}`),
);

export const compare = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

const inOrder = (holds) => (value, operand) =>
  typeof value === typeof operand &&
  (typeof value === "string" ? holds(sortable(value), sortable(operand)) : holds(value, operand));

const CONDITIONS = {
  eq: (value, operand) => value === operand,
  ne: (value, operand) => value !== operand,
  in: (value, operands) => operands.includes(value),
  lt: inOrder((a, b) => a < b),
  le: inOrder((a, b) => a <= b),
  gt: inOrder((a, b) => a > b),
  ge: inOrder((a, b) => a >= b),
  startsWith: (value, part) => typeof value === "string" && value.startsWith(part),
  endsWith: (value, part) => typeof value === "string" && value.endsWith(part),
  contains: (value, part) => typeof value === "string" && value.includes(part),
};

export function meets(value, { ignoreCase, ignoreAccents, ...conditions } = {}) {
  const seen = (given) => seenAs(given, { ignoreCase, ignoreAccents });
  return Object.entries(conditions).every(([name, operand]) =>
    CONDITIONS[name](seen(value), name === "in" ? operand.map(seen) : seen(operand)),
  );
}

export function valuesAt(record, path) {
  const step = (holders, name) =>
    holders.flatMap((holder) =>
      typeof holder === "object" && holder && Object.hasOwn(holder, name) ? holder[name] : [],
    );
  return path
    .split(".")
    .reduce(step, [record])
    .filter((value) => value !== null);
}

export function satisfies(record, where = {}) {
  return Object.entries(where).every(([key, condition]) => {
    if (key === "$and") return condition.every((part) => satisfies(record, part));
    if (key === "$or") return condition.some((branch) => satisfies(record, branch));
    if (key === "$not") return !satisfies(record, condition);
    return valuesAt(record, key).some((value) => meets(value, condition));
  });
}

export function sortKey(value) {
  const rank = ["undefined", "boolean", "number", "string", "object"].indexOf(typeof value);
  return [rank, typeof value === "string" ? sortable(value) : typeof value === "object" ? 0 : value];
}

export const compareKeys = (a, b) => a[0] - b[0] || compare(a[1], b[1]);

export function paged(items, { offset = 0, limit = 1000, reverse = false }) {
  return (reverse ? items.toReversed() : items).slice(offset, offset + limit);
}

const itemsOf = (orderBy = []) => [orderBy].flat().map((item) => (typeof item === "string" ? { field: item } : item));

function projected(value, paths) {
  if (typeof value !== "object" || value === null) return undefined;
  if (Array.isArray(value)) {
    const elements = value.map((element) => projected(element, paths)).filter((element) => element !== undefined);
    return elements.length > 0 ? elements : undefined;
  }
  const members = Object.entries(value).flatMap(([name, member]) => {
    const rests = paths.filter((path) => path.startsWith(`${name}.`)).map((path) => path.slice(name.length + 1));
    const kept = paths.includes(name) ? member : projected(member, rests);
    return kept === undefined ? [] : [[name, kept]];
  });
  return members.length > 0 ? Object.fromEntries(members) : undefined;
}

/** Every `{rid, record}` that meets the query, in its order before `reverse`. `records` maps ids to records. */
export function select(records, { where, orderBy, after, reverse, select: fields }) {
  const items = itemsOf(orderBy);
  const keyed = (rid, record) => {
    const keysOf = (item) => valuesAt(record, item.field).map((value) => sortKey(seenAs(value, item)));
    return { rid, record, keys: items.map((item) => keysOf(item).sort(compareKeys)[0] ?? [0, 0]) };
  };
  const byOrder = (a, b) =>
    items.map((item, n) => compareKeys(a.keys[n], b.keys[n]) * (item.descending ? -1 : 1)).find(Boolean) ??
    a.rid - b.rid;
  const mark = after && keyed(after.rid, after.record);
  const paths = fields && [...fields, ...items.map((item) => item.field)];
  return [...records]
    .filter(([, record]) => satisfies(record, where))
    .map(([rid, record]) => keyed(rid, record))
    .filter((entry) => !mark || byOrder(entry, mark) * (reverse ? -1 : 1) > 0)
    .sort(byOrder)
    .map(({ rid, record }) => ({ rid, record: paths ? (projected(record, paths) ?? {}) : record }));
}

export function groups(records, { by, where }) {
  const counts = new Map();
  for (const [, record] of records) {
    if (!satisfies(record, where)) continue;
    for (const value of new Set(valuesAt(record, by))) {
      if (typeof value !== "object") counts.set(value, (counts.get(value) ?? 0) + 1);
    }
  }
  return [...counts]
    .sort(([a], [b]) => compareKeys(sortKey(a), sortKey(b)))
    .map(([value, count]) => ({ value, count }));
}
