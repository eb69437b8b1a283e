// What the stores under test/fixtures/format-4 hold. They stand for the ones that users have, so these values must not change.

// Records lie as they did in format 3, and these have blocks, large values and chunks of every kind.
export { SHAPES, TEXTS } from "./format-3-contents.ts";

const numbers = (first, count) => Array.from({ length: count }, (_, position) => first + position);
const floats = (...values) => ({ $float32: Buffer.from(Float32Array.from(values).buffer).toString("base64") });

/** Two chunks of key, and two of a spelling that differs. */
const LONG_NAME = `Z${"z".repeat(4100)}b`;
/** It is its own key, and sorts before the other only by what lies in its second chunk. */
const LONG_PLAIN_NAME = `z${"z".repeat(4100)}a`;
/** Unicode 16 made these a capital and its small letter, so they are equal only by the daemon's own tables. */
const [NEW_CAPITAL, NEW_SMALL] = ["\ua7cbx", "\u0264x"];
/** Enough for several blocks of a dictionary, and two pages of a body. */
const MANY_WORDS = numbers(1000, 600).map((number) => `word${number}x`);

/** Each group is written by one call, and so has segments of its own. The notes' ids count from 1 through all of them. */
export const NOTES = [
  [
    { id: "a", name: "Café", body: "The runners were running", code: "getFileName(URLs)", at: floats(1, 0, 0) },
    { id: "b", name: ["CAFÉ", "cafe", {}], body: ["running were", "an add-on for C++ in 東京都"], at: [0, 2, 0] },
    { id: "c", name: LONG_NAME, body: `${MANY_WORDS.join(" ")} word1000x`, code: "file_name", at: floats(3, 4, 0) },
    { id: "gone", name: "gone", body: "running gone", code: "gone", at: [1, 1, 1] },
    { id: "d", name: 7, body: "private net types todo home force", code: "max retries" },
    { id: "e", body: "_private .net @types #todo $home --force", code: "max_retries" },
    { id: "f", body: "_PRIVATE .NET @TYPES #TODO $HOME --FORCE", code: "MAX_RETRIES" },
    { id: "g", body: null },
  ],
  [
    { id: "h", name: LONG_PLAIN_NAME, body: "runs", code: "name file" },
    { id: "i", name: NEW_CAPITAL, body: `Don't say she'll ship v2.4 ★ ${NEW_CAPITAL}`, at: [0, -1, 0] },
    { id: "j", body: "She added an evening" },
  ],
];

const [SHORT_LINE, LONG_LINE] = ["x".repeat(99), "-".repeat(65_530)];

/** In groups, as the notes are. */
export const SOURCES = [
  [
    // Three pieces. The first has more bytes than characters, which moves the start of the others.
    { path: "pieces", text: ["é needle", ...numbers(0, 90).map(() => SHORT_LINE), "last Needle"].join("\n") },
    // One piece of two windows, which both have "---". The words lie across the start of the second.
    { path: "windows", text: `${LONG_LINE}two windows---` },
    { path: "gone", text: "needle gone" },
    { path: "none" },
    // Enough trigrams for several blocks of a dictionary.
    { path: "words", text: MANY_WORDS.join(" ") },
  ],
  [
    { path: "list", text: ["one\n", "two", "third needle"] },
    { path: "odd", text: `a\0b\x01c\r\nlone \ud83d half\r\nΣΟΦΟΣ ${NEW_CAPITAL}` },
  ],
];

export const PHRASES = [
  [1, { french: "les chevaux", german: "die Häuser", russian: "с книгами", spanish: "las canciones" }],
  [2, { french: "un cheval", german: "ein Haus" }],
];

/** These are deleted at the end, which leaves dead documents in their segments. */
export const DELETED = { notes: 4, sources: 3 };

/** It is made by hand before the notes are defined, so it serves the definition without belonging to it. */
export const NAME_INDEX = {
  file: "by-name",
  source: { file: "notes", field: "name" },
  ignoreCase: true,
  ignoreAccents: true,
};

export const NOTES_DECLARATION = {
  file: "notes",
  key: "id",
  version: 2,
  indexes: [{ field: "name", ignoreCase: true, ignoreAccents: true }],
  text: { fields: ["body", "id"], weights: [1, 2], language: "english" },
  vector: { field: "at", dimensions: 3, model: "axes" },
};

/** The definition remembers the model of a field that it no longer has. */
export const EARLIER_NOTES_DECLARATION = {
  ...NOTES_DECLARATION,
  version: 1,
  vector: { field: "before", dimensions: 2, model: "plane" },
};

export const SOURCES_DECLARATION = { file: "sources", trigrams: ["text"] };

export const TEXT_INDEXES = [
  { file: "code", source: { file: "notes", fields: ["code"] }, tokenizer: "code" },
  ...["french", "german", "russian", "spanish"].map((language) => ({
    file: language,
    source: { file: "phrases", fields: [language] },
    language,
  })),
];

/** The rows of the index on `name`, as `readRows` answers them. */
export const NAMES = [
  [7, 5],
  ["Café", 1],
  ["CAFÉ", 2],
  [LONG_PLAIN_NAME, 9],
  [LONG_NAME, 3],
  [NEW_CAPITAL, 10],
];

/** An index without a source, and its rows. The last two have one key, so their ids order them. */
export const OWN_INDEX = { file: "own", valueType: "string", ignoreCase: true };
export const OWN_ROWS = [
  ["Zebra", 3],
  [NEW_SMALL, 1],
  [NEW_CAPITAL, 2],
];

/** For each text index, the records that some searches find, by id. */
export const SEARCHES = {
  "notes-text": [
    [{ query: "run" }, [1, 2, 9]],
    [{ query: '"were running"' }, [1]],
    [{ query: '"were an"' }, []],
    [{ query: "addon c++ 京都" }, [2]],
    [{ query: '"word1598x word1599x word1000x"' }, [3]],
    [{ query: "urnners", typos: true }, [1]],
    [{ query: "gone" }, []],
    [{ query: "dont" }, [10]],
    [{ query: "shell" }, []],
    [{ query: "2.4" }, [10]],
    [{ query: "★" }, [10]],
    [{ query: NEW_SMALL }, [10]],
    // Snowball 3 keeps "evening" whole, and takes "added" to "add". Earlier versions made "even" and "ad" of them.
    [{ query: "evenings adding" }, [11]],
    [{ query: "even" }, []],
  ],
  code: [
    [{ query: "file" }, [1, 3, 9]],
    [{ query: '"file name"' }, [1, 3]],
    [{ query: "urls" }, [1]],
  ],
  french: [[{ query: "cheval" }, [1, 2]]],
  german: [[{ query: "Haus" }, [1, 2]]],
  russian: [[{ query: "книга" }, [1]]],
  spanish: [[{ query: "canción" }, [1]]],
};

/** An index, a query, and its hits in order. Only the stored forms tell them apart: the spelling that was typed is first. */
export const SPELLINGS = [
  ...["_private", ".net", "@types", "#todo", "$home", "--force"].flatMap((query) => [
    ["notes-text", query, [6, 7, 5]],
    ["notes-text", query.toUpperCase(), [7, 6, 5]],
  ]),
  ["code", "max_retries", [6, 7, 5]],
  ["code", "MAX_RETRIES", [7, 6, 5]],
];

/** The lines of the sources that some searches find, as `id:line`. */
export const GREPS = [
  [{ pattern: "needle" }, ["1:1", "6:3"]],
  [{ pattern: "NEEDLE", ignoreCase: true }, ["1:1", "1:92", "6:3"]],
  [{ pattern: "-two windows-" }, ["2:1"]],
  [{ pattern: "word159\\dx$", regex: true }, ["5:1"]],
  [{ pattern: "a\0b\x01c" }, ["7:1"]],
  [{ pattern: "a\x01b\0c" }, []],
  [{ pattern: " half" }, ["7:2"]],
  [{ pattern: "σοφος", ignoreCase: true }, ["7:3"]],
  [{ pattern: "gone" }, []],
];

/** A vector, and each note's cosine with it, best first. */
export const NEAREST = [
  [0, 1, 0],
  [
    [2, 1],
    [3, 0.8],
    [1, 0],
    [10, -1],
  ],
];
