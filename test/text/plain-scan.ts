// Text search as the docs describe it, by regular expressions and by reading every record. It shares no code with the
// engine, and knows only the characters that the tests use.

const UNSPACED = "[\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Hangul}]";
const WORD = `(?:(?!${UNSPACED})[\\p{L}\\p{N}][\\p{M}\\u00ad]*)+`;
const JOINER = "(?:(?<!\\d)[-']|[-'](?!\\d))";
const PART_START = /(?<!\p{Lu}[\p{M}\u00ad]*)\p{Lu}|\p{Lu}(?=[\p{M}\u00ad]*\p{Ll})/gu;

const fold = (word) =>
  word
    .normalize("NFKD")
    .replace(/[-_'\u00ad]|[\u0300-\u036f]/g, "")
    .normalize("NFC")
    .toUpperCase()
    .toLowerCase()
    .replaceAll("ς", "σ");

/** Each has its term, its characters from `start` to `end`, and its words from `from` to `to`. */
export function tokensOf(text, tokenizer) {
  const name = tokenizer === "code" ? `${WORD}(?:_+${WORD})*` : WORD;
  const tokens = [];
  let position = 0;
  const add = (start, end, from, term = fold(text.slice(start, end)), more = {}) =>
    tokens.push({ term, start, end, from, to: position, ...more });
  const inside = (pattern, start, end) =>
    [...text.slice(start, end).matchAll(new RegExp(pattern, "gu"))].map((match) => [
      start + match.index,
      start + match.index + match[0].length,
    ]);
  const joined = (start, end, pattern, addOne, more) => {
    const from = position;
    const members = inside(pattern, start, end);
    for (const member of members) addOne(...member);
    if (members.length > 1) add(start, end, from, undefined, more);
  };
  const spelling = (start, end, isUnderscored) => {
    const before = text.slice(Math.max(0, start - 2), start);
    const [sign] =
      before.match(/[_@#$]$|(?<![\p{L}\p{N}\p{M}\u00ad])-$|(?<=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Hangul}])-$/u) ??
      (/\d/.test(text[start]) ? [] : (before.match(/\.$/) ?? []));
    const written = text.slice(start, end);
    const isInCapitals = Boolean(sign || isUnderscored) && /\p{Lu}/u.test(written) && !/\p{Ll}/u.test(written);
    return { sign, isUnderscored, isInCapitals };
  };
  const addName = (start, end) => {
    const addMember = (...range) => addWord(...range, range[0] === start ? spelling(...range, false) : {});
    joined(start, end, WORD, addMember, spelling(start, end, true));
  };
  /** Hyphens and apostrophes each join the longest runs that they can. */
  const addChain = (start, end) => {
    const names = inside(name, start, end).map(([start, end]) => ({ start, end }));
    for (const [at, each] of names.entries()) {
      each.from = position;
      addName(each.start, each.end);
      const joiner = text[each.start - 1];
      if (at === 0 || (at + 1 < names.length && text[each.end] === joiner)) continue;
      const first = names.findLast((other, place) => place < at && (place === 0 || text[other.start - 1] !== joiner));
      add(first.start, each.end, first.from, undefined, { isJoined: true });
    }
  };
  const addWord = (start, end, form) => {
    const from = position;
    const cuts = tokenizer === "code" ? inside(PART_START.source, start, end).map(([at]) => at) : [];
    const edges = [...new Set([start, ...cuts, end])];
    for (let part = 1; edges.length > 2 && part < edges.length; part++) {
      add(edges[part - 1], edges[part], position++);
      const endsInCapital = (edge) => /\p{Lu}[\p{M}\u00ad]*$/u.test(text.slice(start, edges[edge]));
      const mayJoin = part > 1 && (endsInCapital(part - 1) || endsInCapital(part));
      if (mayJoin && edges.length > 3) add(edges[part - 2], edges[part], position - 2);
    }
    if (position === from) position++;
    if (/^v\d+$/i.test(text.slice(start, end)) && /^\.\d/.test(text.slice(end)))
      add(start, end, from, text.slice(start + 1, end));
    add(start, end, from, undefined, form);
    const isLetter = /^\p{L}$/u.test(text.slice(start, end)) && end - start === 1;
    const sharp = isLetter && new RegExp(`^#(?!(?!${UNSPACED})\\p{L})`, "u").test(text.slice(end, end + 3)) ? "#" : "";
    const signs = text.startsWith("++", end) ? "++" : sharp;
    if (signs) add(start, end + signs.length, from, fold(text.slice(start, end)) + signs, { isSigned: true });
  };
  const pieces = `(?<emoji>\\p{Extended_Pictographic})|(?<character>${UNSPACED}\\p{M}*)(?=(?<next>${UNSPACED}\\p{M}*)?)|${name}(?:${JOINER}${name})*`;
  for (const { 0: piece, index: start, groups } of text.matchAll(new RegExp(pieces, "gu"))) {
    const end = start + piece.length;
    if (groups.emoji) add(start, end, position, piece, { isEmoji: true });
    else if (groups.character) add(start, end, position++, `${fold(piece)} ${fold(groups.next ?? "")}`);
    else addChain(start, end);
  }
  return tokens;
}

/** The strings that are one typo away at most, by the usual table of edit distances. */
export function isWithinTypo(typed, term) {
  const [left, right] = [[...typed], [...term]];
  const cost = (...characters) => (characters.some((character) => /\d/.test(character)) ? 2 : 1);
  const table = Array.from({ length: left.length + 1 }, () => []);
  for (let i = 0; i <= left.length; i++) {
    for (let j = 0; j <= right.length; j++) {
      const [a, b] = [left[i - 1], right[j - 1]];
      table[i][j] = Math.min(
        i + j === 0 ? 0 : 9,
        i > 0 ? table[i - 1][j] + cost(a) : 9,
        j > 0 ? table[i][j - 1] + cost(b) : 9,
        i > 0 && j > 0 ? table[i - 1][j - 1] + (a === b ? 0 : cost(a, b)) : 9,
        i > 1 && j > 1 && a === right[j - 2] && b === left[i - 2] ? table[i - 2][j - 2] + cost(a, b) : 9,
      );
    }
  }
  return table[left.length][right.length] <= 1;
}

/** How many places of a text end the phrase. Both are tokens. */
function countIn(tokens, phrase, isUnfinished) {
  const [first, last] = [phrase[0].from, phrase.at(-1).to];
  const ends = new Map();
  for (const { term, from, to, fits = () => true } of phrase) {
    const isPair = /. ./u.test(term);
    const isOpen = isUnfinished && to + (isPair ? 1 : 0) >= last;
    const isMet = (token) => (isOpen || term.endsWith(" ") ? token.term.startsWith(term) : token.term === term);
    const met = tokens.filter(
      (token) => isMet(token) && fits(token) && (from === first || ends.get(from)?.has(token.from)),
    );
    if (phrase.length === 1 && !phrase[0].fits) return met.length;
    ends.set(to, new Set([...(ends.get(to) ?? []), ...met.map((token) => token.to)]));
  }
  return ends.get(last).size;
}

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** The same name with its signs, and before that with its underscores and capitals too. None for plain words. */
function spellingsOf(phrase) {
  const words = phrase.filter(({ isJoined }) => !isJoined);
  const names = words.filter((token, at) => !words.slice(at + 1).some(({ from }) => from < token.to));
  const isSpelled = ({ sign, from, to }) => sign || to - from > 1;
  const hasSign = (name, token) => !name.sign || name.sign === token.sign;
  const isSame = (name, token) =>
    hasSign(name, token) &&
    (!isSpelled(name) || ["isUnderscored", "isInCapitals"].every((way) => !name[way] === !token[way]));
  if (!names.some(isSpelled)) return [];
  return [isSame, hasSign].map((test) => names.map((name) => ({ ...name, fits: (token) => test(name, token) })));
}

export class PlainScan {
  rows = new Map();

  constructor(settings) {
    this.settings = settings;
  }

  set(rid, record) {
    const texts = this.settings.fields.map((field) =>
      [record[field]]
        .flat()
        .filter((value) => typeof value === "string" || typeof value === "number")
        .map((value) => tokensOf(String(value), this.settings.tokenizer)),
    );
    const lengths = texts.map((strings) => sum(strings.map((tokens) => tokens.at(-1)?.to ?? 0)));
    this.rows.set(rid, { rid, record, texts, lengths });
  }

  /** The score of every match, by id. Each part of the query is a quoted phrase, or a word without gaps. */
  search({ query, mode = "all", prefix = false, fields = this.settings.fields }, accepts = () => true) {
    const parts = [...query.matchAll(/"([^"]*)"|[^" ]+/g)];
    const [readings, whole] = [[], []];
    const read = (phrase, isUnfinished) => readings[readings.push(this.scoresOf(phrase, isUnfinished, fields)) - 1];
    const either = (choices) => {
      const scores = new Map();
      for (const [rid, score] of choices.flatMap((each) => [...each.scores]))
        scores.set(rid, score + (scores.get(rid) ?? 0));
      return { scores, most: sum(choices.map(({ most }) => most)) };
    };
    const preferring = (rest, best) => {
      const lifted = [...best.scores].map(([rid, score]) => [rid, score > 0 ? score + rest.most : 0]);
      return either([rest, { scores: new Map(lifted), most: lifted.length > 0 ? rest.most + best.most : 0 }]);
    };
    const word = (phrase, isUnfinished) => {
      const exact = read(phrase, false);
      return isUnfinished ? preferring(read(phrase, true), exact) : exact;
    };
    let length = 0;
    const scoresByPart = parts.map(([written, quoted], number) => {
      const tokens = tokensOf(quoted ?? written, this.settings.tokenizer);
      const phrase = tokens.filter(
        (token) => token.isSigned || !tokens.some((each) => each.isSigned && each.to === token.to),
      );
      if (!phrase[0].isEmoji)
        whole.push(...phrase.map((token) => ({ ...token, from: length + token.from, to: length + token.to })));
      length += phrase.at(-1).to;
      const isUnfinished = prefix && number === parts.length - 1;
      const isInPairs = mode === "any" && !quoted && new RegExp(`^${UNSPACED}{3,}$`, "u").test(written);
      const pairs = isInPairs
        ? written.match(/(?=..)./gu).map((_, at) => tokensOf([...written].slice(at, at + 2).join("")))
        : [phrase];
      const rest = either(pairs.map((pair) => word(pair, isUnfinished && pair === pairs.at(-1))));
      const stricter = (isInPairs ? [phrase] : spellingsOf(phrase)).map((each) => read(each, isUnfinished));
      const isAmongOthers = mode === "any" && parts.length > 1 && !/\d/.test(written);
      return (isAmongOthers ? either([rest, ...stricter]) : stricter.reduceRight(preferring, rest)).scores;
    });
    const wholeQuery = length > 0 ? this.scoresOf(whole, false, fields) : undefined;
    const wholeFieldsOf = ({ rid, lengths }) =>
      lengths.map((own, field) =>
        own === length && wholeQuery?.isIn(rid, field)
          ? sum(readings.map((each) => (each.isIn(rid, field) ? each.mostOfLighter(field) : 0)))
          : 0,
      );
    const needed = mode === "all" ? parts.length : 1;
    return new Map(
      [...this.rows.values()]
        .filter(({ rid, record }) => accepts(record) && scoresByPart.filter((each) => each.has(rid)).length >= needed)
        .map((row) => [row.rid, sum([...scoresByPart.map((each) => each.get(row.rid) ?? 0), ...wholeFieldsOf(row)])]),
    );
  }

  scoresOf(phrase, isUnfinished, searched) {
    const { fields, weights } = this.settings;
    const rows = [...this.rows.values()];
    const lowest = Math.min(...weights.filter((weight) => weight > 0));
    const averages = fields.map(
      (_, field) =>
        sum(rows.map(({ lengths }) => lengths[field])) /
          rows.filter(({ lengths }) => lengths[field] > 0 || fields.length === 1).length || 1,
    );
    const countsOf = ({ texts }) =>
      texts.map((strings, field) =>
        searched.includes(fields[field]) ? sum(strings.map((tokens) => countIn(tokens, phrase, isUnfinished))) : 0,
      );
    const holders = rows.map((row) => ({ ...row, counts: countsOf(row) })).filter(({ counts }) => sum(counts) > 0);
    const logarithm = Math.log((rows.length - holders.length + 0.5) / (holders.length + 0.5));
    const idf = logarithm > 0 ? logarithm : 1e-6;
    const scoreOf = ({ counts, lengths }) =>
      sum(
        counts.map((count, field) => {
          const saturation = 1.2 * (0.25 + (0.75 * lengths[field]) / averages[field]);
          return weights[field] && (idf * weights[field] * count * 2.2) / (lowest * count + saturation);
        }),
      );
    const scores = new Map(holders.map((holder) => [holder.rid, scoreOf(holder)]));
    const mostOf = (some) => (holders.length > 0 && sum(some) > 0 ? (idf * 2.2 * sum(some)) / lowest : 0);
    const mostOfLighter = (field) => mostOf(weights.filter((weight) => weight < weights[field]));
    const isIn = (rid, field) => holders.some((holder) => holder.rid === rid && holder.counts[field] > 0);
    return { scores, most: mostOf(weights) + sum(fields.map((_, field) => mostOfLighter(field))), mostOfLighter, isIn };
  }
}
