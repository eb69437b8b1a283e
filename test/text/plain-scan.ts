// Full-text search as the docs describe it, by reading every record. It shares no code with the engine.

const WORD = /(?<unspaced>[\p{sc=Han}\p{sc=Hiragana}]\p{M}*)|(?:(?![\p{sc=Han}\p{sc=Hiragana}])[\p{L}\p{N}]\p{M}*)+/gu;

function wordsOf(text) {
  return [...text.matchAll(WORD)].map(({ 0: word, index: start, groups }) => ({
    word: groups.unspaced ? word.normalize("NFC") : word.normalize("NFD").replace(/\p{M}/gu, "").toUpperCase(),
    isUnspaced: groups.unspaced !== undefined,
    start,
    end: start + word.length,
  }));
}

/** Each is a list of words. */
function phrasesOf(query) {
  return [...query.matchAll(/"([^"]*)"|[^" ,]+/g)]
    .map((match) => wordsOf(match[1] ?? match[0]))
    .filter((words) => words.length > 0);
}

const isJoined = (left, right) => left?.isUnspaced && right.isUnspaced && left.end === right.start;

function countIn(words, phrase, isUnfinished) {
  const startsAt = (_, first) =>
    phrase.every((wanted, step) => {
      const found = words[first + step];
      if (!found || (isJoined(phrase[step - 1], wanted) && !isJoined(words[first + step - 1], found))) return false;
      return isUnfinished && step === phrase.length - 1
        ? found.word.startsWith(wanted.word)
        : found.word === wanted.word;
    });
  return words.filter(startsAt).length;
}

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

export class PlainScan {
  rows = new Map();

  constructor(fields, weights) {
    Object.assign(this, { fields, weights });
  }

  set(rid, record) {
    const texts = this.fields.flatMap((field, number) =>
      [record[field]]
        .flat()
        .filter((text) => typeof text === "string")
        .map((text) => ({ weight: this.weights[number], words: wordsOf(text) })),
    );
    this.rows.set(rid, { rid, record, texts, length: sum(texts.map(({ words }) => words.length)) });
  }

  /** The score of every match, by id. */
  search({ query, mode = "all", prefix = false }, accepts = () => true) {
    const rows = [...this.rows.values()];
    const averageLength = sum(rows.map(({ length }) => length)) / rows.length;
    const phrases = phrasesOf(query);
    const scoresByPhrase = phrases.map((phrase, number) => {
      const isUnfinished = prefix && number === phrases.length - 1;
      const holders = rows
        .map((row) => ({ row, counts: row.texts.map(({ words }) => countIn(words, phrase, isUnfinished)) }))
        .filter(({ counts }) => sum(counts) > 0);
      const idf = Math.log((rows.length - holders.length + 0.5) / (holders.length + 0.5));
      return new Map(
        holders.map(({ row, counts }) => {
          const frequency = sum(counts.map((count, text) => count * row.texts[text].weight));
          const saturated = (frequency * 2.2) / (frequency + 1.2 * (0.25 + (0.75 * row.length) / averageLength));
          return [row.rid, (idf > 0 ? idf : 1e-6) * saturated];
        }),
      );
    });
    const needed = mode === "all" ? Math.max(1, phrases.length) : 1;
    return new Map(
      rows
        .filter(({ rid, record }) => accepts(record) && scoresByPhrase.filter((each) => each.has(rid)).length >= needed)
        .map(({ rid }) => [rid, sum(scoresByPhrase.map((each) => each.get(rid) ?? 0))]),
    );
  }
}
