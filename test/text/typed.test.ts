// What people type, and the record that they mean.

import { expect, test } from "vitest";
import { marked, withIndex } from "./support.ts";

const FILLER = ["one", "two", "three", "four", "five", "six", "seven", "eight"];
const textsOf = (hits) => hits.map(({ record }) => record.text);

/** Each row is a query, and the texts that it finds, in order. They are stored backwards, so that no tie can pass. */
function orders(title, settings, options, rows) {
  test.each(rows)(`${title}: %s`, (query, ...texts) =>
    withIndex([...texts.toReversed(), ...FILLER], settings, async (search) => {
      expect(textsOf(await search(query, options))).toEqual(texts);
    }),
  );
}

orders("a question without spaces", {}, { mode: "any" }, [
  ["如何备份数据库", "数据库备份每天晚上运行", "数据很多"],
  ["バックアップの方法を教えて", "データベースのバックアップは毎晩", "その方法"],
  ["백업을 어떻게 하나요", "데이터베이스 백업은 매일 밤"],
  ["怎么用node备份", "用node写的备份工具", "用node写的聊天工具"],
  ["数据库", `数据库${"很好".repeat(20)}`, "据库，数据"],
]);

test("in quotes, or with all words needed, such a run stays whole", () =>
  withIndex(["数据库备份"], {}, async (search) => {
    expect(await search('"备份数据库"', { mode: "any" })).toEqual([]);
    expect(await search("备份数据库")).toEqual([]);
    expect(marked((await search("如何备份数据库", { mode: "any", snippet: true }))[0].snippet)).toEqual([
      "数据库",
      "备份",
    ]);
  }));

const STOP_WORDS = {
  english: [
    ["May 2026", "May 2026", "June 2026"],
    ["US tax", "US tax", "UK tax"],
    ["server down", "the server is down", "server is up"],
    ["vitamin A", "vitamin A", "vitamin C"],
    ["turn off wifi", "turn the wifi off", "turn on wifi"],
    ["don't panic", "don't panic", "panic now"],
    ["git --all", "git push --all", "git has all", "git"],
  ],
  french: [
    ["vacances été", "vacances d'été", "vacances hiver"],
    ["billets avions", "billets pour les avions", "billets trains"],
  ],
  russian: [["человек паук", "человек паук", "черный паук"]],
  german: [["Weg Berlin", "der Weg nach Berlin", "Hotel Berlin"]],
  spanish: [["café sin azúcar", "café sin azúcar", "café con azúcar"]],
};
for (const [language, rows] of Object.entries(STOP_WORDS)) {
  for (const mode of ["all", "any"])
    orders(`a stop word that means something, in ${language}, ${mode}`, { language }, { mode }, rows);
}

test("grammar adds nothing, and no stop word makes a hit, but one can be excluded", () =>
  withIndex(
    ["how do I reset the password", "reset password", "server down", "server up", "can"],
    { language: "english" },
    async (search) => {
      expect(await search("how do I reset the password")).toEqual(await search("reset password"));
      expect(await search("can I reset it", { mode: "any" })).toEqual(await search("reset"));
      expect(textsOf(await search("server -down", { operators: true }))).toEqual(["server up"]);
    },
  ));

for (const settings of [{}, { language: "english" }, { tokenizer: "code" }]) {
  const name = JSON.stringify(settings);
  orders(`an apostrophe that is left out, with ${name}`, settings, {}, [
    ["dont panic", "don't panic"],
    ['"dont panic"', "Don’t panic"],
    ["occams", "Occam's razor"],
    ["obrien", "Ms O'Brien-Smith"],
    ["lecole", "à l'école"],
    ["o'brien", "OBrien"],
    ["John's", "this is John's old book", "Johns Hopkins"],
    ['"it\'s"', "it's a bug that we know", "its tail"],
    ["email", "envoyer l'e-mail"],
    ["wifi", "the Wi-Fi's password"],
    ["utf8", "x = b'utf-8'"],
  ]);
  orders(`a version, with ${name}`, settings, {}, [
    ["2.4.11", "the new v2.4.11", "11 4 2"],
    ["v3.1.0", "it is v3.1.0 by now", "it is 3.1.0"],
    ['"node 20.1"', "Node V20.1"],
  ]);
  orders(`a spelling, with ${name}`, settings, {}, [
    ["MAX_RETRIES", "we set MAX_RETRIES to some number", "max_retries is one", "max retries"],
    ["max_retries", "we set max_retries to some number", "MAX_RETRIES is one", "max retries"],
    [".NET", "a long book about ASP.NET and its kin", "the .Net way", "fishing net"],
    ["@types", "install @types with the rest", "types"],
    ["#todo", "a note with #todo in it", "todo"],
    ["node.js", "we run it on node.js", "node js"],
  ]);
}

orders("a name in code", { tokenizer: "code" }, {}, [
  ["maxRetries", "let maxRetries = a + b", "MAX_RETRIES = 1", "max retries"],
]);

test("a contraction that spells another word is not that word, and v2 is not 2", () =>
  withIndex(["she'll go", "I'd say we're in", "api v2", "l'une, l'an"], {}, async (search) => {
    for (const query of ["shell", "id", "were", "2", "lune", "LAN"]) expect(await search(query), query).toEqual([]);
  }));

test("a snippet shows the very spelling", () =>
  withIndex([`max retries ${"and so on ".repeat(40)}MAX_RETRIES`], {}, async (search) => {
    expect(marked((await search("MAX_RETRIES", { snippet: true }))[0].snippet)).toEqual(["MAX_RETRIES"]);
  }));

orders("the word as typed, its other forms, and then longer words", { language: "english" }, { prefix: true }, [
  ["plan", "here is a plan", "planning", "planet"],
  ["plans", "here are the plans", "plan"],
]);

test.each([{}, { prefix: true }, { mode: "any" }])("a title that is the query comes first, with %j", (options) => {
  const records = [
    { title: "Garden tools shop", body: "garden tools, garden tools and more garden tools" },
    { title: "Garden tools", body: "garden garden garden" },
    { title: "Garden", body: "Roses grow here" },
    { title: "Shed", body: "garden" },
    ...FILLER.map((title) => ({ title: `${title} and more words`, body: title })),
  ];
  return withIndex(records, { fields: ["title", "body"], weights: [3, 1] }, async (search) => {
    const titlesFor = async (query) => (await search(query, options)).map(({ record }) => record.title);
    expect(await titlesFor("garden")).toEqual(["Garden", "Garden tools", "Garden tools shop", "Shed"]);
    expect((await titlesFor("garden tools"))[0]).toBe("Garden tools");
  });
});

test.each([
  ["server down", "The server is down again", "Server setup"],
  ["the garden", "The garden", "Garden tools"],
  ["garden", "Garden", "Gardening"],
])("only the very words make a title the query: %s", (query, best, other) => {
  const records = [
    { title: other, body: other },
    { title: best },
    ...FILLER.map((title) => ({ title: `${title} two three four`, body: title })),
  ];
  return withIndex(records, { fields: ["title", "body"], weights: [3, 1], language: "english" }, async (search) => {
    expect((await search(query))[0].record.title).toBe(best);
  });
});

orders("in a sentence, no one word outweighs the others", { language: "english" }, { mode: "any", prefix: true }, [
  ["database backup plan", "database backup plans", "floor plan"],
]);
orders("nor does filler", { language: "english" }, { mode: "any" }, [
  ["install it on linux", "Linux install guide", "turn it on in Linux"],
  ["should I backup", "backup disk", "what we should do about the backup"],
]);
orders("a capital that starts the query says nothing", { language: "russian" }, {}, [
  ["Я отпуск", "отпуск", "я был в отпуске"],
]);

orders("Snowball 3, in English", { language: "english" }, {}, [
  ["add test", "added a test"],
  ["biology", "a biologist"],
]);
orders("Snowball 3, in German", { language: "german" }, {}, [
  ["Lehrer", "die Lehrerin"],
  ["Flügel", "mit Flügeln"],
  ["Haeuser", "das Haus"],
]);
orders("Snowball 3, in French", { language: "french" }, {}, [["bijou", "des bijoux"]]);

test("words that old stemmers joined stay apart", () =>
  withIndex(["an organ", "the universe", "an ad"], { language: "english" }, async (search) => {
    expect(await search("organization university added", { mode: "any" })).toEqual([]);
  }));

test.each([
  ["words", Array.from({ length: 2700 }, (_, n) => `w${n}`).join(" ")],
  ["one run without spaces", String.fromCodePoint(...Array.from({ length: 16_000 }, (_, n) => 0x4e00 + n))],
  ["one name", "a_b.".repeat(4000)],
])("a pasted question of %s finds its hits", (_kind, pasted) =>
  withIndex([pasted.slice(500, 600), "other"], { tokenizer: "code", language: "english" }, async (search) => {
    const hits = await search(pasted.padEnd(16_000), { mode: "any", snippet: true, typos: true });
    expect(hits.map(({ rid }) => rid)).toEqual([1]);
  }),
);
