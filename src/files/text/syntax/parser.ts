import type { Analyzer } from "../../analysis/analyzer.ts";
import { COMPOUND } from "../../analysis/tokens.ts";
import { DECIMAL_DIGITS } from "../../unicode/tables.ts";
import { type Clause, type Phrase, phrasesOf, type TextQuery } from "./clauses.ts";
import { isOr, type Piece, piecesOf } from "./pieces.ts";
import { type Leeway, type QueryToken, type Reading, readingOf, stepsOf } from "./words.ts";

export interface QueryOptions {
  mode?: "all" | "any";
  prefix?: boolean;
  operators?: boolean;
  typos?: boolean;
  /** Some of the index's. */
  fields?: readonly string[];
}

/** A piece that has something to search for. */
interface Item extends Piece, Reading {
  /** Its `words` that are no stop words. */
  keywords: QueryToken[][];
  followsOr: boolean;
}

export function parseQuery(
  query: string,
  analyzer: Analyzer,
  indexFields: readonly string[],
  options: QueryOptions,
): TextQuery {
  const pieces = piecesOf(query, options.operators ? indexFields : undefined);
  let items = pieces
    .map((piece) => itemOf(piece, analyzer))
    .filter((item) => item.words.length + item.emoji.length > 0);
  if (options.operators) items = withoutOrs(items);
  if (!items.some((item) => !item.isExcluded && hasKeywords(item))) {
    for (const item of items) item.keywords = item.words;
  }

  const wanted = items.filter((item) => !item.isExcluded);
  const builder = new ClauseBuilder(indexFields, options, wanted.length);
  const tiers = [builder.wanted(wanted, false)];
  const tolerant = options.typos && builder.wanted(wanted, true);
  if (tolerant && phrasesOf(tolerant).some(allowsTypo)) tiers.push(tolerant);
  return { tiers, excluded: builder.excluded(items.filter((item) => item.isExcluded && hasKeywords(item))) };
}

const hasKeywords = ({ keywords, emoji }: Item): boolean => keywords.length + emoji.length > 0;
const allowsTypo = ({ steps }: Phrase): boolean => steps.some((step) => step.allowsTypo);

function itemOf(piece: Piece, analyzer: Analyzer): Item {
  const reading = readingOf(piece.text, analyzer);
  const { words, literal } = reading;
  const areStopWords = (tokens: QueryToken[]): boolean =>
    tokens.length > 0 && analyzer.isStopWord(piece.text.slice(tokens[0].start, tokens[tokens.length - 1].end));
  let keywords = areStopWords(literal) ? [] : words.filter((word) => !areStopWords(word));
  // "to-do" is a word of its own.
  const isCompound = keywords.length === 0 && literal.some(({ kind }) => kind === COMPOUND);
  if (piece.isQuoted || piece.hasStar || isCompound) keywords = words;
  return { ...piece, ...reading, keywords, followsOr: false };
}

/** An `OR` without something to find on either side is a word like any other. */
function withoutOrs(items: Item[]): Item[] {
  const kept: Item[] = [];
  for (const [number, item] of items.entries()) {
    const next = items[number + 1];
    const joins = isOr(item) && !item.followsOr && kept.at(-1)?.isExcluded === false && next?.isExcluded === false;
    if (joins) next.followsOr = true;
    else kept.push(item);
  }
  return kept;
}

function combine(kind: "all" | "any", clauses: Clause[]): Clause {
  return clauses.length === 1 ? clauses[0] : { kind, clauses };
}

class ClauseBuilder {
  /** Equal phrases are one object, so that each is looked up once. */
  private readonly phrases = new Map<string, Phrase>();
  private readonly searchedFields: number;
  private readonly mode: "all" | "any";
  /** Several words, of which any will do. A "high-speed" among them must not outweigh all the others. */
  private readonly isSentence: boolean;

  constructor(
    indexFields: readonly string[],
    private readonly options: QueryOptions,
    itemCount: number,
  ) {
    const { fields = indexFields, mode = "all" } = options;
    this.searchedFields = fields.reduce((bits, field) => bits | (1 << indexFields.indexOf(field)), 0);
    this.mode = mode;
    this.isSentence = mode === "any" && itemCount > 1;
  }

  wanted(items: Item[], allowsTypos: boolean): Clause {
    const groups: Clause[][] = [];
    for (const item of items) {
      if (!item.followsOr) groups.push([]);
      if (hasKeywords(item)) groups[groups.length - 1].push(this.clauseOf(item, allowsTypos));
    }
    const clauses = groups.filter((group) => group.length > 0).map((group) => combine("any", group));
    return combine(this.mode, clauses);
  }

  /** Only what was typed is excluded: no typo, no scattered parts, and no prefix but by a star. */
  excluded(items: Item[]): Clause {
    const clauses = items.map((item) => {
      const text = item.literal.length > 0 ? [this.phrase(item.literal, item, { isUnfinished: item.hasStar })] : [];
      return combine("all", [...text, ...this.emoji(item)]);
    });
    return combine("any", clauses);
  }

  private clauseOf(item: Item, allowsTypos: boolean): Clause {
    const { literal, words, keywords, isQuoted } = item;
    const isUnfinished = item.hasStar || (item.isAtEnd && this.options.prefix);
    const emoji = this.emoji(item);
    if (keywords.length === 0) return combine(isQuoted ? "all" : this.mode, emoji);
    if (isQuoted) return combine("all", [this.word(literal, item, { isUnfinished }), ...emoji]);

    const parts = keywords.map((word) =>
      this.word(word, item, { isUnfinished: isUnfinished && word === words.at(-1), allowsTypos }),
    );
    const rest = combine(this.mode, parts);
    if (words.length === 1) return combine(this.mode, [rest, ...emoji]);
    // The parts of `3.7.12` may be anywhere, but are best as they were typed.
    const best = this.phrase(literal, item, { isUnfinished });
    // A digit shows that words with punctuation between them are one name, such as a version's or a ticket's.
    const isName = DECIMAL_DIGITS.occursIn(item.text);
    const either: Clause =
      this.isSentence && !isName ? combine("any", [best, rest]) : { kind: "preferring", best, rest };
    return combine(this.mode, [either, ...emoji]);
  }

  /** The word as it was typed comes before those that only start with it, or are like it. */
  private word(tokens: QueryToken[], item: Item, leeway: Leeway): Clause {
    const exact = this.phrase(tokens, item, {});
    const loose = this.phrase(tokens, item, leeway);
    return loose === exact ? exact : { kind: "preferring", best: exact, rest: loose };
  }

  private emoji(item: Item): Phrase[] {
    return item.emoji.map((token) => this.phrase([token], item, {}));
  }

  private phrase(tokens: QueryToken[], { field }: Item, leeway: Leeway): Phrase {
    const steps = stepsOf(tokens, leeway);
    const fields = this.searchedFields & (field === undefined ? -1 : 1 << field);
    const key = [
      fields,
      ...steps.map((step) => [step.term.written, step.isPrefix, step.allowsTypo, step.from, step.to]),
    ].join();
    const phrase = this.phrases.get(key) ?? { kind: "phrase", steps, last: steps[steps.length - 1].to, fields };
    this.phrases.set(key, phrase);
    return phrase;
  }
}
