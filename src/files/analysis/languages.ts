// Text indexes store stems, so another version of a stemmer is a change of the file format.

import { stemmer as stemFrench } from "@orama/stemmers/french";
import { stemmer as stemGerman } from "@orama/stemmers/german";
import { stemmer as stemRussian } from "@orama/stemmers/russian";
import { stemmer as stemSpanish } from "@orama/stemmers/spanish";
import { stopwords as english } from "@orama/stopwords/english";
import { stopwords as french } from "@orama/stopwords/french";
import { stopwords as german } from "@orama/stopwords/german";
import { stopwords as russian } from "@orama/stopwords/russian";
import { stem as stemEnglish } from "porter2";
import type { Language } from "../schema/text-settings.ts";

interface LanguageRules {
  /** Takes a word in lower case. */
  stem(word: string): string;
  stopWords: readonly string[];
}

/** The library's Spanish list also has words that people search for, such as "trabajo" and "cuenta". */
const spanish = `a al ante con contra de del desde en entre hacia hasta para por sin sobre tras
  el la lo los las un una unos unas este esta esto estos estas ese esa eso esos esas
  y e o u ni pero sino que porque si como cuando donde quien cual qué cómo cuándo dónde quién cuál no ya muy más también
  yo tú él ella ellos ellas usted ustedes nosotros me te se nos os le les mi mis tu tus su sus
  es son era eran fue ser está están estar he ha han hay había`.split(/\s+/);

const RULES: Record<Language, LanguageRules> = {
  // Orama's English stemmer cuts "connection" to "connec", but "connected" to "connect".
  // Its list lacks the article, and what an apostrophe splits off a possessive.
  english: { stem: stemEnglish, stopWords: [...english, "a", "s"] },
  french: { stem: stemFrench, stopWords: french },
  german: { stem: stemGerman, stopWords: german },
  russian: { stem: stemRussian, stopWords: russian },
  // The stemmer knows "-ación" and "-ución" only with the accent, which people leave out.
  spanish: { stem: (word) => stemSpanish(word.replace(/(?<=[au]ci)on$/, "ón")), stopWords: spanish },
};

/** The only export, since the build defers this module behind it (scripts/defer-languages.ts). */
export function rulesOf(language: Language): LanguageRules {
  return RULES[language];
}
