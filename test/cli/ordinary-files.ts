// Tables as people and programs write them, each with the records that it stands for.

import { SeededRandom } from "../support/seeded-random.ts";

const WORDS = ["rivet", "hook", "Zürich", "tin box", "São Paulo", "東京", "O'Neil", "grey"];
const sometimes = (make, missing) => (random, row) => (row === 1 || random.chance(0.5) ? make(random) : missing);
const word = (random) => random.pick(WORDS);
const count = (random) => random.between(1, 900);

/** Each gives the value for a row. Row 1 always has one, and shows the column's type. */
const COLUMNS = {
  word,
  count,
  price: (random) => random.between(1, 900) + random.pick([0.5, 0.25]),
  sparseWord: sometimes(word, ""),
  sparseCount: sometimes(count, null),
  countOrWord: (random, row) => (row === 0 ? "n/a" : String(count(random))),
  date: (random) => `20${random.between(10, 29)}-0${random.between(1, 9)}-1${random.below(9)}`,
  code: (random) => `0${random.between(1000, 9999)}`,
  phrase: (random) => `${word(random)}${random.pick([", ", "; ", ' "big" '])}${word(random)}`,
  address: (random) => `${count(random)} Elm St, ${word(random)}\n${word(random)}`,
  colour: (random) => `#f${random.between(10, 99)}`,
};

/** Each changes the plain names, in place. */
const HEADERS = {
  plain: () => {},
  hash: (names) => names.fill("#", 0, 1),
  comma: (names) => names.fill("Price, EUR", -1),
  year: (names) => names.length > 1 && names.fill("2031", -1),
  rowLabels: (names) => names.length > 1 && names.fill("", 0, 1),
  unnamedLast: (names) => names.length > 2 && names.fill("", -1),
};

/** The lines above the header. A title that is cut into as many fields as the header is the header, so none is. */
const PREAMBLES = {
  none: () => [],
  emptyLine: () => [""],
  word: () => ["Stock"],
  title: () => ["Stock of 2031"],
  titleAndGap: () => ["Stock of 2031", ""],
  padded: (pad) => [pad(["Stock"])],
  paddedAndGap: (pad) => [pad(["Stock of 2031"]), pad([])],
  comments: () => ["# Made on Monday, by a script", "# Do not edit"],
  sentence: (_, width) => (width > 2 ? ["Stock, as of Monday"] : []),
  details: (pad, width) => (width > 2 ? [pad(["Shop", "North"]), pad([])] : []),
};

export function ordinaryFile(seed) {
  const random = new SeededRandom(seed);
  const choose = (options, usual) => (random.chance(0.5) ? usual : random.pick(Object.keys(options)));
  const width = random.pick([1, 2, 2, 3, 3, 4, 5]);
  const kinds = random.list(width, (at) =>
    random.pick(Object.keys(COLUMNS).filter((kind) => at > 0 || !/sparse/.test(kind))),
  );
  const rows = random.list(random.between(3, 8), (row) => kinds.map((kind) => COLUMNS[kind](random, row)));
  const names = ["part", "box", "Shelf no", "größe", "note"].slice(0, width);
  HEADERS[choose(HEADERS, "plain")](names);

  const delimiter = width === 1 ? "," : random.pick([",", ",", ";", "\t"]);
  const quotesAll = random.chance(0.15);
  const cell = (value) => {
    const text = typeof value === "number" && delimiter === ";" ? String(value).replace(".", ",") : String(value ?? "");
    return quotesAll || /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const pad = (cells) => names.map((_, at) => cells[at] ?? "").join(delimiter);
  const ending = width > 1 && random.chance(0.1) ? delimiter : "";
  const lines = [
    ...(width > 1 ? PREAMBLES[choose(PREAMBLES, "none")](pad, width) : []),
    names.map(cell).join(delimiter !== "\t" && !quotesAll && random.chance(0.15) ? `${delimiter} ` : delimiter),
    ...(random.chance(0.1) ? [""] : []),
    ...rows.map((row) => row.map(cell).join(delimiter) + ending),
  ];
  const text = `${random.pick(["", "", "\ufeff"])}${lines.join("\n")}${random.pick(["\n", "\n", "", "\n\n"])}`;
  const fields = names.map((name, at) => name || `column${at + 1}`);
  return {
    name: `${seed}.${delimiter === "\t" ? "tsv" : "csv"}`,
    text: random.chance(0.3) ? text.replaceAll("\n", "\r\n") : text,
    index: random.chance(0.3) ? [random.pick(names.filter(Boolean))] : [],
    records: rows.map((row) => Object.fromEntries(fields.map((field, at) => [field, row[at]]))),
  };
}
