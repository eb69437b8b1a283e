import type { Language, TextSettings } from "../schema/text-settings.ts";
import { fold, spellingOf } from "./folding.ts";
import { rulesOf } from "./languages.ts";
import { stemming } from "./stemming.ts";
import { Tokenizer } from "./tokenizer.ts";
import type { TokenBatch, TokenFilter } from "./tokens.ts";

interface Chain {
  filters: TokenFilter[];
  stopWords: Set<string>;
}

const NO_LANGUAGE: Chain = { filters: [], stopWords: new Set() };
const chains = new Map<Language, Chain>();

function chainOf(language: Language): Chain {
  let chain = chains.get(language);
  if (!chain) {
    const { stem, stopWords } = rulesOf(language);
    chain = { filters: [stemming(stem)], stopWords: new Set(stopWords.flatMap((word) => [word, fold(word)])) };
    chains.set(language, chain);
  }
  return chain;
}

/** A tokenizer and the filters behind it. Records, queries and snippets all go through the same one. */
export class Analyzer {
  private readonly tokenizer: Tokenizer;
  private readonly chain: Chain;

  constructor({ tokenizer, language }: Pick<TextSettings, "tokenizer" | "language">) {
    this.tokenizer = new Tokenizer(tokenizer);
    this.chain = language ? chainOf(language) : NO_LANGUAGE;
  }

  /** One or more, each of bounded cost, and valid until the next. It reads one text at a time. */
  *batchesOf(text: string): Iterable<TokenBatch> {
    for (const batch of this.tokenizer.batchesOf(text)) {
      for (const filter of this.chain.filters) filter(batch, text);
      yield batch;
    }
  }

  /** An accent may be left out of a stop word, but one that is added makes another word: Spanish "té" is not "te". */
  isStopWord(written: string): boolean {
    const { stopWords } = this.chain;
    return stopWords.size > 0 && stopWords.has(spellingOf(written).replaceAll("’", "'").replaceAll("ё", "е"));
  }
}
