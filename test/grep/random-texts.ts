// Texts and patterns over a small vocabulary, so that most patterns match somewhere.

import { PIECE_LENGTH } from "../../src/files/schema/trigram-settings.ts";

const WORDS = [
  "foo",
  "Foo",
  "bar",
  "BAZ",
  "foo_bar",
  "=>",
  "a",
  "x1",
  "(",
  "数据库",
  "备份",
  "Straße",
  "STRASSE",
  "ſk",
  "Kelvin",
  "\u212aelvin",
  "ΟΔΟΣ",
  "οδος",
  "é",
  "e\u0301",
  "😀",
  "𐐀𐐨",
  "\0\x01z",
  "\ud83d",
  "\r",
  "\u2028",
  "\t",
  " ",
  " ",
  " ",
];
const SETS = [
  ".",
  "\\w",
  "\\W",
  "\\d",
  "\\s",
  "\\S",
  "[a-f]",
  "[^a]",
  "[^\\S\\t]",
  "[o]",
  "\\p{L}",
  "\\p{Script=Han}",
  "[^]",
  "[]",
];
const COUNTS = ["?", "*", "+", "{2}", "{1,2}", "{0,2}", "+?", "*?"];

const escaped = (text) =>
  text
    .replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")
    .replace(/\p{Cs}/gu, (half) => `(?:\\u{${half.charCodeAt(0).toString(16)}})`);

export class RandomTexts {
  constructor(random) {
    this.random = random;
  }

  word() {
    const { random } = this;
    return random.chance(0.3) ? `name${random.below(40)}` : random.pick(WORDS);
  }

  line() {
    return this.random.list(this.random.below(6), () => this.word()).join("");
  }

  lines(count) {
    const { random } = this;
    const text = random.list(count, () => this.line() + random.pick(["\n", "\n", "\r\n"])).join("");
    return random.chance(0.3) ? text + this.line() : text;
  }

  /** Filler, with a few lines of its own on both sides of each place where a piece ends. */
  longText() {
    let text = this.random.chance(0.2) ? "\ufeff" : "";
    for (let pieces = this.random.between(1, 3); pieces > 0; pieces--) {
      const filler = this.random.pick(["-", "·"]).repeat(99);
      const length = PIECE_LENGTH - this.random.below(40);
      text += `${"".padEnd(length, `${filler}\n`)}\n${this.lines(5)}`;
    }
    return text;
  }

  value() {
    const { random } = this;
    if (random.chance(0.15)) return this.longText();
    if (random.chance(0.1)) return random.pick([7, null, { a: "foo" }, [this.line(), 7, this.lines(2)], ""]);
    return random.chance(0.3) ? this.line() : this.lines(random.below(30));
  }

  /** It may start or end inside a word, or inside a surrogate pair. */
  literal() {
    const { random } = this;
    const text = random.list(random.between(1, 2), () => this.word()).join("");
    return random.chance(0.7) ? text : text.slice(random.below(2), text.length - random.below(2));
  }

  /** Without `looksAround`, RE2 can take it. No count is put on what may match nothing, where engines differ. */
  regex(looksAround = true, depth = 0) {
    const { random } = this;
    const solid = () => (random.chance(0.6) ? escaped(this.word()) : random.pick(SETS));
    const element = () => {
      const roll = random.below(depth > 1 ? 7 : 10);
      if (roll < 4) return escaped(this.literal());
      if (roll < 5) return random.pick(["^", "$", "\\b"]);
      if (roll < 6) return solid() + random.pick(COUNTS);
      if (roll < 7) return `(?:${solid()}|${solid()}${solid()})${random.pick(COUNTS)}`;
      if (roll < 9 || !looksAround) return `(${this.regex(looksAround, depth + 1)})`;
      if (random.chance(0.2)) return "(\\w)\\1";
      return `(?${random.pick(["=", "!", "<=", "<!"])}${this.regex(looksAround, depth + 1)})`;
    };
    const branch = () => random.list(random.between(1, 2), element).join("");
    return random.list(random.chance(0.25) ? 2 : 1, branch).join("|");
  }

  question() {
    const { random } = this;
    const regex = random.chance(0.6);
    return {
      pattern: regex ? this.regex() : this.literal().toWellFormed(),
      regex,
      ignoreCase: random.chance(0.4),
      wholeWord: random.chance(0.15),
      ...(random.chance(0.2) && { context: random.below(4) }),
      ...(random.chance(0.2) && { perRecord: random.below(4) }),
    };
  }

  match() {
    const { random } = this;
    const part = () => this.literal() + (random.chance(0.2) ? `\n${this.literal()}` : "");
    const plain = () => this.word().replace(/[(]/, "?");
    const match = random.pick([
      () => ({ contains: part() }),
      () => ({ endsWith: part() }),
      () => ({ startsWith: part(), contains: part() }),
      () => ({ glob: `**${plain()}${random.pick(["**", "*", "?", "[a-z]", "{foo,bar}", "/**/"])}${plain()}**` }),
      () => ({ regex: this.regex() }),
    ])();
    return { ...match, ignoreCase: random.chance(0.4), ignoreAccents: random.chance(0.1) && !("regex" in match) };
  }
}
