import { stopwords as english } from "@orama/stopwords/english";
import { stopwords as french } from "@orama/stopwords/french";
import { stopwords as german } from "@orama/stopwords/german";
import { stopwords as russian } from "@orama/stopwords/russian";
import type { Language } from "../schema/text-settings.ts";
import { fold } from "./folding.ts";

/**
 * What a word is to a query. A record need not have a stop word, but many of them can also mean something, as "may", "down"
 * and "été" do. So those are optional, and add to a score. Only the words that are nothing but grammar are ignored.
 */
export type Standing = "needed" | "optional" | "ignored";

const wordsIn = (text: string): string[] => text.split(/\s+/);

const OPTIONAL: Record<Language, readonly string[]> = {
  english,
  french,
  german,
  russian,
  // The library's list also has words such as "trabajo" and "cuenta".
  spanish: wordsIn(`ante con contra desde entre hacia hasta sin sobre tras este esta como ni sino no ya muy más también
    e o u él os son era eran fue ser he ha`),
};

const IGNORED: Record<Language, string> = {
  // "s" is what an apostrophe splits off a possessive.
  english: `a an the s of to and or but if as at by for from with than so there this that these those
    is are was were be been being has have had having do does did what which why how when where
    about into because while such would should could shall
    i me my we our you your he him his she her it its they them their
    it's that's there's what's how's where's when's why's i'm i've i'd i'll you're you've we're we've they're`,
  french: `le la les l un une des du de d au aux à et ou que qu qui quel quelle quels quelles ce cet cette ces c
    je j tu il ils elle nous vous me m te t se s y en ne n sont dans par pour sur avec mon ma mes ta tes sa ses`,
  german: `der die das den dem des ein eine einem einen einer eines und oder daß ist sind ich du er sie es wir
    wie was wo welche welchem welchen welcher welches zu zum zur von vom im in für mit bei`,
  russian: "и в во на с со к у о об а но что как я ты он она мы вы они же ли бы по из от для за где когда какой какая",
  spanish: `a al de del en para por el la lo los las un una unos unas esto estos estas ese esa eso esos esas
    y pero que porque si cuando donde quien cual qué cómo cuándo dónde quién cuál
    yo tú ella ellos ellas usted ustedes nosotros me te se nos le les mi mis tu tus su sus es está están estar han hay había`,
};

/** By their spelling, with and without accents. */
export function stopWordsOf(language: Language): Map<string, Standing> {
  const entries = (words: readonly string[], standing: Standing): [string, Standing][] =>
    words.flatMap((word) => [word, fold(word)]).map((spelling) => [spelling, standing]);
  return new Map([...entries(OPTIONAL[language], "optional"), ...entries(wordsIn(IGNORED[language]), "ignored")]);
}
