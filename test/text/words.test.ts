import { expect, test } from "vitest";
import { marked, withIndex } from "./support.ts";

/** Each row is a query, the texts that it finds, and perhaps options. */
function finds(title, tokenizer, texts, rows) {
  test(title, () =>
    withIndex(texts, { tokenizer }, async (search) => {
      for (const [query, expected, options] of rows) {
        const found = (await search(query, options)).map(({ record }) => record.text);
        expect(found.sort(), query).toEqual(expected.toSorted());
      }
    }),
  );
}

const UNFINISHED = { prefix: true };

finds(
  "no query is a syntax error",
  "words",
  ["to be or not", "not to be", "C++ (and) *"],
  [
    ["", []],
    [' "" * ( \ud83d', [], UNFINISHED],
    ["be NOT", ["to be or not", "not to be"]],
    ['"not to"', ["not to be"]],
    ["“not to”", ["not to be"]],
    ['"to not', ["to be or not", "not to be"]],
    ['"to not"', []],
    ['"not t"', ["not to be"], UNFINISHED],
    ["no b", [], UNFINISHED],
    ["AND c-- text:", ["C++ (and) *"], { mode: "any" }],
  ],
);

finds(
  "case and accents do not count, but the marks of other scripts do",
  "words",
  ["Ünïcode", "ΟΔΌΣ", "мой", "мои", "हिन्दी भाषा", "학교".normalize("NFD")],
  [
    ["UNICODE", ["Ünïcode"]],
    ["οδος", ["ΟΔΌΣ"]],
    ["МОЙ".normalize("NFD"), ["мой"]],
    ["हिन्दी", ["हिन्दी भाषा"]],
    ["हि", []],
    ["학교", ["학교".normalize("NFD")]],
  ],
);

finds(
  "a word is found inside text without spaces",
  "words",
  ["我喜欢用Node写数据库", "数据很多，据库存看", "サーバーを起動", "葛\u{e0100}飾区", "ฉันไม่ชอบกินข้าว"],
  [
    ["数据库", ["我喜欢用Node写数据库"]],
    ["数据", ["我喜欢用Node写数据库", "数据很多，据库存看"]],
    ["库", ["我喜欢用Node写数据库", "数据很多，据库存看"]],
    ["多据", []],
    ["node 喜欢", ["我喜欢用Node写数据库"]],
    ["用node写", ["我喜欢用Node写数据库"]],
    ["サーバー", ["サーバーを起動"]],
    ["サーハ", []],
    ["葛飾", ["葛\u{e0100}飾区"]],
    ["ข้าว", ["ฉันไม่ชอบกินข้าว"]],
    ["ขาว", []],
    ["ไม", ["ฉันไม่ชอบกินข้าว"], UNFINISHED],
  ],
);

const SPELLINGS = ["getFileName()", "get_file_name", "GET_FILE_NAME"];
finds(
  "the code tokenizer finds a name by its words, and as a whole",
  "code",
  [...SPELLINGS, "name the file to get", "m_parseHTTPHeader", "base64Encode"],
  [
    ["file", [...SPELLINGS, "name the file to get"]],
    ["getFileName", SPELLINGS],
    ["get_file_name", SPELLINGS],
    ["getfilename", SPELLINGS],
    ["fileName", SPELLINGS],
    ['"get file"', SPELLINGS],
    ["getfi", SPELLINGS, UNFINISHED],
    ["file_na", SPELLINGS, UNFINISHED],
    ["http header", ["m_parseHTTPHeader"]],
    ["parsehttpheader", ["m_parseHTTPHeader"]],
    ["base64", ["base64Encode"]],
    ["ile", []],
  ],
);

finds("the words tokenizer splits at underscores only", "words", SPELLINGS, [
  ["file", ["get_file_name", "GET_FILE_NAME"]],
  ["getfilename", ["getFileName()"]],
]);

const LONG = ["x".repeat(600), `${"x".repeat(599)}y`, "ﬃ\u{1d160}".repeat(2000), "ΐ".repeat(1000)];
finds("a word of any length is stored, and told from its like", "code", LONG, [
  [LONG[0], [LONG[0]]],
  [LONG[1], [LONG[1]]],
  [LONG[3], [LONG[3]]],
  ["x".repeat(300), []],
  ["x".repeat(300), LONG.slice(0, 2), UNFINISHED],
]);

test("a snippet's ranges count code points, and cover the words as they are written", () =>
  withIndex(["😀 <b>Cafe\u0301s</b> & 𠮷野家で getFileName"], { tokenizer: "code" }, async (search) => {
    const marksOf = async (query, options) => marked((await search(query, { ...options, snippet: true }))[0].snippet);
    expect(await marksOf("野家 cafés file")).toEqual(["Cafe\u0301s", "野家", "File"]);
    expect(await marksOf('𠮷 "b cafes"')).toEqual(["b>Cafe\u0301s", "𠮷"]);
    expect(await marksOf("name get_file_name")).toEqual(["getFileName"]);
    expect(await marksOf("caf", UNFINISHED)).toEqual(["Cafe\u0301s"]);
  }));

test("a snippet is the passage with the most of the words, and cuts none", () => {
  const filler = "lorem 😀😀 ipsum ".repeat(300);
  const record = { title: "apple", body: ["pear", `apple ${filler}apple and pear ${filler}pear`] };
  return withIndex([record], { fields: ["title", "body"] }, async (search) => {
    const [{ snippet }] = await search("pear apple", { snippet: true, select: [] });
    expect(snippet.field).toBe("body");
    expect(marked(snippet)).toEqual(["apple", "pear"]);
    expect(snippet.text).toMatch(/^((lorem|ipsum|😀+) ){5,20}apple and pear( (lorem|ipsum|😀+)){5,20}$/u);
  });
});
