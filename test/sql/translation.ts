// The SQL for each call. A record file is a table of `rid` and `doc`, and json_each reads a field's values.

const literal = (value) => (typeof value === "number" ? String(value) : `'${value.replaceAll("'", "''")}'`);
const json = (value) => `json(${literal(JSON.stringify(value))})`;
const pathOf = (field) => `'$.${field}'`;
const all = (conditions) => `(${["1", ...conditions].join(" AND ")})`;

let aliasCount = 0;
const newAlias = () => `t${aliasCount++}`;

/** A table whose `atom`s are the field's values in one row. A missing field has none, and null has a NULL. */
const each = (row, field) => (field === "$rid" ? `json_each(${row}.rid)` : `json_each(${row}.doc, ${pathOf(field)})`);

/** SQLite's parser gives up on deep nesting, so each subquery is a view, which its step creates first. */
const views = [];
function viewOf(select) {
  const name = newAlias();
  views.push(`CREATE VIEW ${name} AS ${select}`);
  return `SELECT * FROM ${name}`;
}

const COMPARISONS = { lt: "<", le: "<=", gt: ">", ge: ">=" };

function condition(value, name, operand) {
  if (name === "eq") return `${value} = ${literal(operand)}`;
  if (name === "ne") return `${value} <> ${literal(operand)}`;
  if (name === "in")
    return `${value} IN (${Array.isArray(operand) ? operand.map(literal) : viewOf(subquery(operand))})`;
  const isSameType = `(typeof(${value}) = 'text') = ${typeof operand === "string"}`;
  return `${isSameType} AND ${value} ${COMPARISONS[name]} ${literal(operand)}`;
}

function holds(row, where = {}) {
  return all(
    Object.entries(where).map(([key, member]) => {
      if (key === "$not") return `NOT ${holds(row, member)}`;
      if (key === "$and") return all(member.map((part) => holds(row, part)));
      if (key === "$or") return `(${["0", ...member.map((part) => holds(row, part))].join(" OR ")})`;
      const value = newAlias();
      const match = Object.entries(typeof member === "object" ? member : { eq: member });
      const tests = all(match.map(([name, operand]) => condition(`${value}.atom`, name, operand)));
      return `EXISTS (SELECT 1 FROM ${each(row, key)} ${value} WHERE ${value}.atom NOTNULL AND ${tests})`;
    }),
  );
}

function subquery({ file, field, where, repeat }) {
  const [row, found, walk, link] = [newAlias(), newAlias(), newAlias(), newAlias()];
  const source = `${file} ${row}, ${each(row, field)} ${found}`;
  const first = `FROM ${source} WHERE ${found}.atom NOTNULL AND ${holds(row, where)}`;
  if (!repeat) return `SELECT ${found}.atom ${first}`;
  // Without a depth every round has the number 1, so UNION ends a cycle.
  const [round, isLeft] = repeat.depth ? [`${walk}.round + 1`, `${walk}.round < ${repeat.depth}`] : ["1", "1"];
  const follows = all([isLeft, `${link}.atom = ${walk}.reached`, `${found}.atom NOTNULL`, holds(row, repeat.where)]);
  return `WITH RECURSIVE ${walk}(reached, round) AS (SELECT ${found}.atom, 1 ${first} UNION
    SELECT ${found}.atom, ${round} FROM ${walk}, ${source}, ${each(row, repeat.on)} ${link} WHERE ${follows})
    SELECT reached FROM ${walk}`;
}

function order(row, orderBy = [], reverse = false) {
  const items = [orderBy].flat().map((item) => (typeof item === "string" ? { field: item } : item));
  const direction = (descending = false) => (descending === reverse ? "ASC" : "DESC");
  const keys = items.map(
    ({ field, descending }) => `(SELECT min(atom) FROM ${each(row, field)}) ${direction(descending)}`,
  );
  return [...keys, `${row}.rid ${direction()}`].join();
}

const page = ({ limit = 1000, offset = 0 }) => `LIMIT ${limit} OFFSET ${offset}`;
const idsMeeting = (file, where) => `SELECT rid FROM ${file} m WHERE ${holds("m", where)}`;
const CHANGES = "SELECT changes()";
const theNumber = ([[count]]) => count;
const entryOf = ([rid, doc]) => ({ rid, record: JSON.parse(doc) });

function included(parent, { file, field, from, where, orderBy, limit = 1000 }) {
  const isRelated = `EXISTS (SELECT 1 FROM ${each("c", field)} x, ${each(parent, from)} y WHERE x.atom = y.atom)`;
  return `(SELECT json_group_array(json_array(place, rid, doc)) FROM (
    SELECT rid, doc, row_number() OVER (ORDER BY ${order("c", orderBy)}) place
    FROM ${file} c WHERE ${isRelated} AND ${holds("c", where)}) WHERE place <= ${limit})`;
}

function total(operation, field) {
  const over = (aggregate, test) =>
    `${aggregate === "count" ? "sum" : aggregate}((SELECT ${aggregate}(atom) FROM ${each("r", field)} WHERE ${test}))`;
  const isNumber = "type IN ('integer', 'real')";
  if (operation === "avg") return `1.0 * ${over("sum", isNumber)} / ${over("count", isNumber)}`;
  return over(operation, operation === "sum" ? isNumber : "1");
}

/** For each method: its statements, and how the last one's rows make its answer. */
const TRANSLATIONS = {
  "vfile/put"({ file, records, key, merge }) {
    const hasKey = (record) =>
      all([key].flat().map((field) => `json_extract(doc, ${pathOf(field)}) = ${literal(record[field])}`));
    const merged = (record) =>
      `json_set(doc, ${Object.entries(record).map(([name, value]) => `${pathOf(name)}, ${json(value)}`)})`;
    const writes = records.flatMap((record) => [
      `UPDATE ${file} SET doc = ${merge ? merged(record) : json(record)} WHERE ${hasKey(record)}`,
      `INSERT INTO ${file} (doc) SELECT ${json(record)} WHERE changes() = 0`,
    ]);
    const ids = records.map((record) => `(SELECT rid FROM ${file} WHERE ${hasKey(record)})`);
    return [[...writes, `SELECT ${ids}`], ([row]) => row];
  },

  "vfile/updateWhere"({ file, where, set = {}, unset = [], add = {} }) {
    const values = [
      ...Object.entries(set).map(([field, value]) => `${pathOf(field)}, ${json(value)}`),
      ...Object.entries(add).map(
        ([field, amount]) => `${pathOf(field)}, coalesce(json_extract(doc, ${pathOf(field)}), 0) + ${amount}`,
      ),
    ];
    const doc = `json_remove(${[`json_set(${["doc", ...values]})`, ...unset.map(pathOf)]})`;
    return [[`UPDATE ${file} SET doc = ${doc} WHERE rid IN (${idsMeeting(file, where)})`, CHANGES], theNumber];
  },

  "vfile/deleteWhere": ({ file, where }) => [
    [`DELETE FROM ${file} WHERE rid IN (${idsMeeting(file, where)})`, CHANGES],
    theNumber,
  ],
  "vfile/clear": ({ file }) => [[`DELETE FROM ${file}`, CHANGES], theNumber],
  "vfile/count": ({ file, where }) => [[`SELECT count(*) FROM (${idsMeeting(file, where)})`], theNumber],

  "vfile/query"(params) {
    const { file, where, orderBy, reverse, include } = params;
    const names = Object.keys(include ?? {});
    const columns = ["rid", "doc", ...names.map((name) => included("r", include[name]))];
    const select = `SELECT ${columns} FROM ${file} r WHERE ${holds("r", where)} ORDER BY ${order("r", orderBy, reverse)} ${page(params)}`;
    const listOf = (text) =>
      JSON.parse(text)
        .sort(([a], [b]) => a - b)
        .map(([, ...row]) => entryOf(row));
    const answerOf = (row) => ({
      ...entryOf(row),
      ...(include && { included: Object.fromEntries(names.map((name, at) => [name, listOf(row[2 + at])])) }),
    });
    return [[select], (rows) => rows.map(answerOf)];
  },

  "vfile/group"(params) {
    const { file, where, by, totals, orderBy = "value", reverse } = params;
    const fields = [by ?? []].flat();
    const values = fields.map((_, at) => `g${at}.atom`);
    const joins = fields.map(
      (field, at) => `${Array.isArray(by) ? "LEFT" : ""} JOIN
        (SELECT DISTINCT rid, atom FROM ${file} v, ${each("v", field)} WHERE atom NOTNULL) g${at} ON g${at}.rid = r.rid`,
    );
    const names = Object.keys(totals ?? {});
    const columns = [
      ...values,
      'count(*) "count"',
      ...names.map((name) => `${total(...Object.entries(totals[name])[0])} "${name}"`),
    ];
    const keys = [...(orderBy === "value" ? [] : [`"${orderBy}"`]), ...values].map(
      (key) => `${key} ${reverse ? "DESC" : ""}`,
    );
    const grouping = by ? `GROUP BY ${values} ORDER BY ${keys}` : "";
    const select = `SELECT ${columns} FROM ${file} r ${joins.join(" ")} WHERE ${holds("r", where)} ${grouping} ${page(params)}`;
    const answerOf = (row) => {
      const [count, ...results] = row.slice(fields.length);
      return {
        value: Array.isArray(by) ? row.slice(0, fields.length) : by ? row[0] : null,
        count,
        ...(totals && { totals: Object.fromEntries(names.map((name, at) => [name, results[at]])) }),
      };
    };
    return [[select], (rows) => rows.map(answerOf)];
  },
};

export function translate({ method, params }) {
  const [statements, answerOf] = TRANSLATIONS[method](params);
  return { statements: [...views.splice(0), ...statements], answerOf };
}

export const createTable = (file) => `CREATE TABLE ${file} (rid INTEGER PRIMARY KEY AUTOINCREMENT, doc TEXT)`;
