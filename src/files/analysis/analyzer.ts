import type { Language, TextSettings } from "../schema/text-settings.ts";
import { spellingOf } from "./folding.ts";
import { stemmerOf } from "./snowball.ts";
import { stemming } from "./stemming.ts";
import { type Standing, stopWordsOf } from "./stop-words.ts";
import { Tokenizer } from "./tokenizer.ts";
import type { TokenBatch, TokenFilter } from "./tokens.ts";

interface Chain {
  filters: TokenFilter[];
  stopWords: Map<string, Standing>;
}

const NO_LANGUAGE: Chain = { filters: [], stopWords: new Map() };
const chains = new Map<Language, Chain>();

function chainOf(language: Language): Chain {
  let chain = chains.get(language);
  if (!chain) {
    chain = { filters: [stemming(stemmerOf(language))], stopWords: stopWordsOf(language) };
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

  get hasLanguage(): boolean {
    return this.chain !== NO_LANGUAGE;
  }

  /** One or more, each of bounded cost, and valid until the next. It reads one text at a time. */
  *batchesOf(text: string): Iterable<TokenBatch> {
    for (const batch of this.tokenizer.batchesOf(text)) {
      for (const filter of this.chain.filters) filter(batch, text);
      yield batch;
    }
  }

  /** An accent may be left out of a stop word, but one that is added makes another word: Spanish "té" is not "te". */
  standingOf(written: string): Standing {
    return this.chain.stopWords.get(spellingOf(written).replaceAll("’", "'").replaceAll("ё", "е")) ?? "needed";
  }
}
