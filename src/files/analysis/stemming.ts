import { spend } from "../work/pacing.ts";
import { fold, spellingOf } from "./folding.ts";
import { STEM } from "./forms.ts";
import { withoutJoiners } from "./tokenizer.ts";
import { COMPOUND, type Token, type TokenFilter, WORD } from "./tokens.ts";

const MAX_STEMMED_UNITS = 64;
const MAX_REMEMBERED = 32_768;
const STEMMING_COST = 100;

/**
 * A filter that adds a word's stems beside it. The word stays, since a prefix or a typo is of the word as written.
 * Accents change what a stemmer does, and people leave them out, so it is asked with and without them.
 */
export function stemming(stem: (word: string) => string): TokenFilter {
  const remembered = new Map<string, string[]>();
  const stemsOf = (written: string): string[] => {
    let stems = remembered.get(written);
    if (stems) return stems;
    // A copy, since a slice would keep its whole text alive.
    const copy = [...written].join("");
    const word = withoutJoiners(copy);
    const folded = fold(word);
    const found = [...new Set([spellingOf(word), folded])].map((spelling) => fold(stem(spelling)));
    stems = [...new Set(found)].filter((each) => each !== folded && each !== "");
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    remembered.set(copy, stems);
    spend(STEMMING_COST);
    return stems;
  };
  return (batch, text) => {
    const tokens: Token[] = [];
    for (const token of batch.tokens) {
      tokens.push(token);
      const { kind, start, end, from, to } = token;
      if ((kind !== WORD && kind !== COMPOUND) || end - start > MAX_STEMMED_UNITS) continue;
      for (const term of stemsOf(text.slice(start, end))) {
        const termStart = batch.terms.length;
        batch.appendTerm(term);
        tokens.push({ kind, termStart, termEnd: batch.terms.length, start, end, from, to, form: STEM });
      }
    }
    batch.tokens = tokens;
  };
}
