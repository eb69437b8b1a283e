// A rough lexer that suits most languages. A real tool would take its symbols from a parser, as ctags.ts does.

export interface Location {
  name: string;
  path: string;
  line: number;
  /** What is defined there, or `REFERENCE`. */
  kind: string;
  scope?: string;
}

/** A few lines of a file, which is what a text search finds. */
export interface Passage {
  path: string;
  line: number;
  text: string;
}

export interface SourceText {
  path: string;
  text: string;
}

export interface Scanner {
  name: string;
  /** The locations in each of these files. */
  scan(sources: SourceText[]): Promise<Location[][]>;
}

export const REFERENCE = "reference";

const PASSAGE_LINES = 30;
const LINE_BREAK = /\r\n|\r|\n/;
const WORD = /[\p{ID_Continue}$]+/gu;
const NAME_START = /^[\p{ID_Start}_$]/u;
const STRING = /"(?:[^"\\\r\n]|\\.){0,999}"|'(?:[^'\\\r\n]|\\.){0,999}'/.source;
const SLASH_COMMENT_OR_STRING = new RegExp(String.raw`/\*[^]*?(?:\*/|$)|//.*|${STRING}`, "g");
const HASH_COMMENT_OR_STRING = new RegExp(`"""[^]*?(?:"""|$)|#.*|${STRING}`, "g");
const HAS_HASH_COMMENTS = /\.(py|pyi|rb|sh|pl|r|toml|ya?ml)$/i;

const KEYWORDS = new Set(
  `any as boolean break case char class const declare def define else endif enum export extends extern false for from
  function if import in include int interface keyof let namespace never new null number readonly return self static
  string struct this true type typedef typeof undefined unknown unsigned var void while`.split(/\s+/),
);

/** The name after one of these is taken for a definition of that kind. */
const DEFINERS = new Set("class def define enum function interface namespace struct type".split(" "));

function isIdentifier(word: string): boolean {
  return NAME_START.test(word) && !KEYWORDS.has(word);
}

/** Each identifier outside comments and strings, once for each line that it is on. */
export function findLocations(path: string, text: string): Location[] {
  const ignored = HAS_HASH_COMMENTS.test(path) ? HASH_COMMENT_OR_STRING : SLASH_COMMENT_OR_STRING;
  const code = text.replace(ignored, (found) => found.replace(/[^\r\n]+/g, " "));
  return code.split(LINE_BREAK).flatMap((line, position) => {
    const words: string[] = line.match(WORD) ?? [];
    const kinds = new Map<string, string>();
    for (const [at, word] of words.entries()) {
      if (isIdentifier(word) && !kinds.has(word))
        kinds.set(word, DEFINERS.has(words[at - 1]) ? words[at - 1] : REFERENCE);
    }
    return Array.from(kinds, ([name, kind]) => ({ name, path, line: position + 1, kind }));
  });
}

export const lexer: Scanner = {
  name: "lexer",
  scan: async (sources) => sources.map(({ path, text }) => findLocations(path, text)),
};

export function splitIntoPassages({ path, text }: SourceText): Passage[] {
  const lines = text.split(LINE_BREAK);
  return Array.from({ length: Math.ceil(lines.length / PASSAGE_LINES) }, (_, position) => {
    const start = position * PASSAGE_LINES;
    return { path, line: start + 1, text: lines.slice(start, start + PASSAGE_LINES).join("\n") };
  });
}

export function countLines(text: string): number {
  const lines = text.split(LINE_BREAK);
  return lines.at(-1) === "" ? lines.length - 1 : lines.length;
}
