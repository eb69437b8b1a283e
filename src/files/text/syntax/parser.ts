import type { Task } from "../../../storage/task.ts";
import type { Analyzer } from "../../analysis/analyzer.ts";
import type { TextSettings } from "../../schema/text-settings.ts";
import { DECIMAL_DIGITS } from "../../unicode/tables.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { type Clause, keyOf, type Phrase, phrasesOf, type TextQuery } from "./clauses.ts";
import { hasKeywords, type Item, itemsOf } from "./items.ts";
import { piecesOf } from "./pieces.ts";
import { type Leeway, type QueryToken, spelledTokensOf, stepsOf, textOf, typedTokensOf } from "./words.ts";

const WORD_COST = 200;
const NAME_FORMS = ["same", "signed"] as const;

export interface QueryOptions {
  mode?: "all" | "any";
  prefix?: boolean;
  operators?: boolean;
  typos?: boolean;
  /** Some of the index's. */
  fields?: readonly string[];
}

export function* parseQuery(
  query: string,
  analyzer: Analyzer,
  { source: { fields: indexFields }, weights }: TextSettings,
  options: QueryOptions,
): Task<TextQuery> {
  const hasUnequalWeights = new Set(weights).size > 1;
  const { mode = "all", operators = false } = options;
  const items = itemsOf(piecesOf(query, operators ? indexFields : undefined), analyzer, mode, operators);
  const wanted = items.filter((item) => !item.piece.isExcluded);
  const builder = new ClauseBuilder(indexFields, options, wanted.length, analyzer.hasLanguage);
  const tiers = [yield* builder.wanted(wanted, false)];
  const tolerant = options.typos && (yield* builder.wanted(wanted, true));
  if (tolerant && phrasesOf(tolerant).some(allowsTypo)) tiers.push(tolerant);
  return {
    tiers,
    optional: builder.optional(wanted),
    excluded: builder.excluded(
      items.filter((item) => item.piece.isExcluded && (hasKeywords(item) || item.optional.length > 0)),
    ),
    keywords: builder.keywords,
    whole: hasUnequalWeights ? builder.whole(wanted) : undefined,
  };
}

const allowsTypo = ({ steps }: Phrase): boolean => steps.some((step) => step.allowsTypo);

function combine(kind: "all" | "any", clauses: Clause[]): Clause {
  return clauses.length === 1 ? clauses[0] : { kind, clauses };
}

/** Each of the phrases is a stricter reading than the next, and the last than `rest`. */
function preferring(phrases: Phrase[], rest: Clause): Clause {
  const stricter = [...new Set(phrases)].filter((phrase) => phrase !== rest);
  return stricter.reduceRight((rest: Clause, best): Clause => ({ kind: "preferring", best, rest }), rest);
}

class ClauseBuilder {
  readonly keywords = new Set<Phrase>();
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
    private readonly hasStems: boolean,
  ) {
    const { fields = indexFields, mode = "all" } = options;
    this.searchedFields = fields.reduce((bits, field) => bits | (1 << indexFields.indexOf(field)), 0);
    this.mode = mode;
    this.isSentence = mode === "any" && itemCount > 1;
  }

  *wanted(items: Item[], allowsTypos: boolean): Task<Clause> {
    const groups: Clause[][] = [];
    for (const item of items) {
      if (!item.followsOr) groups.push([]);
      if (hasKeywords(item)) groups[groups.length - 1].push(yield* this.clauseOf(item, allowsTypos));
    }
    const clauses = groups.filter((group) => group.length > 0).map((group) => combine("any", group));
    return combine(this.mode, clauses);
  }

  optional(items: Item[]): Clause {
    const phrases = items.flatMap((item) => [
      ...item.optional.map((word) => this.phrase(word, item, { isUnfinished: this.isUnfinished(item, word) })),
      ...(item.optional.length > 0 && !hasKeywords(item) ? this.spellings(item) : []),
    ]);
    return combine("any", phrases);
  }

  /** All the words in a row, as they are written. */
  whole(items: Item[]): Phrase | undefined {
    let last = 0;
    const tokens = items.flatMap(({ literal }) => {
      const first = last;
      last += literal.at(-1)?.to ?? 0;
      return literal.map((token) => ({ ...token, from: first + token.from, to: first + token.to }));
    });
    if (last === 0) return undefined;
    return {
      kind: "phrase",
      steps: stepsOf(tokens, { form: "written" }),
      last,
      fields: this.searchedFields,
      typed: "",
    };
  }

  /** Only what was typed is excluded: no typo, no scattered parts, and no prefix but by a star. */
  excluded(items: Item[]): Clause {
    const clauses = items.map((item) => {
      const text =
        item.literal.length > 0 ? [this.phrase(item.literal, item, { isUnfinished: item.piece.hasStar })] : [];
      return combine("all", [...text, ...this.emoji(item)]);
    });
    return combine("any", clauses);
  }

  private *clauseOf(item: Item, allowsTypos: boolean): Task<Clause> {
    const { literal, words, keywords } = item;
    const { isQuoted } = item.piece;
    const mode = isQuoted ? "all" : this.mode;
    const emoji = this.emoji(item);
    if (keywords.length === 0) return combine(mode, emoji);

    const parts: Clause[] = [];
    for (const word of isQuoted ? [literal] : keywords) {
      const leeway = { isUnfinished: this.isUnfinished(item, word), allowsTypos: allowsTypos && !isQuoted };
      parts.push(this.word(word, item, leeway));
      if (isPauseDue(WORD_COST)) yield;
    }
    const rest = combine(mode, parts);
    const stricter = this.spellings(item);
    // The parts of `3.7.12` may be anywhere, but are best as they were typed.
    if (!isQuoted && words.length > 1)
      stricter.push(this.phrase(literal, item, { isUnfinished: this.isUnfinished(item) }));
    // A digit shows that words with punctuation between them are one name, such as a version's or a ticket's.
    const isAmongOthers = this.isSentence && !DECIMAL_DIGITS.occursIn(item.piece.text);
    return combine(mode, [isAmongOthers ? combine("any", [...stricter, rest]) : preferring(stricter, rest), ...emoji]);
  }

  private isUnfinished({ piece: { hasStar, isAtEnd }, literal }: Item, word = literal): boolean {
    return (hasStar || (isAtEnd && this.options.prefix === true)) && word.at(-1)?.to === literal.at(-1)?.to;
  }

  /** The word as it was typed comes before those that only start with it, or are like it. */
  private word(tokens: QueryToken[], item: Item, leeway: Leeway): Clause {
    const exact = this.phrase(tokens, item, {});
    this.keywords.add(exact);
    // "planning" has the stem "plan", but to one who is still typing it is a longer word.
    const written =
      leeway.isUnfinished && this.hasStems && !this.isSentence ? [this.phrase(tokens, item, { form: "written" })] : [];
    return preferring([...written, exact], this.phrase(tokens, item, leeway));
  }

  /** For `MAX_RETRIES` or `.NET`: that very spelling, and then the same in any case. For "John's": not "Johns". */
  private spellings(item: Item): Phrase[] {
    const [names, typed] = [spelledTokensOf(item.literal), typedTokensOf(item.literal)];
    const isUnfinished = this.isUnfinished(item);
    const phrases = names ? NAME_FORMS.map((form) => this.phrase(names, item, { isUnfinished, form })) : [];
    return typed ? [...phrases, this.phrase(typed, item, { isUnfinished })] : phrases;
  }

  private emoji(item: Item): Phrase[] {
    return item.emoji.map((token) => this.phrase([token], item, {}));
  }

  private phrase(tokens: QueryToken[], { piece: { field, text } }: Item, leeway: Leeway): Phrase {
    const steps = stepsOf(tokens, leeway);
    const fields = this.searchedFields & (field === undefined ? -1 : 1 << field);
    const key = [fields, ...steps.map((step) => [keyOf(step), step.from, step.to])].join();
    let phrase = this.phrases.get(key);
    phrase ??= { kind: "phrase", steps, last: steps[steps.length - 1].to, fields, typed: textOf(tokens, text) };
    this.phrases.set(key, phrase);
    return phrase;
  }
}
