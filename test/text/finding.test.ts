import { expect, test } from "vitest";
import { marked, withIndex } from "./support.ts";

/** In a text, brackets stand around what must be highlighted. Each row is a query, and a text that it must find. */
function highlights(title, settings, rows, options) {
  const plain = (text) => text.replace(/[[\]]/g, "");
  test(title, () =>
    withIndex(
      rows.map(([, text]) => plain(text)),
      settings,
      async (search) => {
        for (const [number, [query, text]] of rows.entries()) {
          const hit = (await search(query, { ...options, snippet: true })).find(({ rid }) => rid === number + 1);
          expect(hit?.snippet?.text, query).toBe(plain(text));
          expect(marked(hit.snippet), query).toEqual(text.match(/(?<=\[).*?(?=\])/gu));
        }
      },
    ),
  );
}

/** Each row is a query, and a text that it must not find. */
function misses(title, settings, rows, options) {
  test(title, () =>
    withIndex(
      rows.map(([, text]) => text),
      settings,
      async (search) => {
        for (const [query, text] of rows) {
          expect(await search(text, { where: { text } }), text).not.toEqual([]);
          expect(await search(query, { ...options, where: { text } }), query).toEqual([]);
        }
      },
    ),
  );
}

for (const tokenizer of ["words", "code"]) {
  highlights(`${tokenizer}: marks, letters and forms that people do not type`, { tokenizer }, [
    ["ذهب", "لقد [ذَهَبَ] الولد"],
    ["احمد", "قال [أحمد]"],
    ["محمد", "[محـــمد]"],
    ["שלום", "[שָׁלוֹם] עולם"],
    ["елка", "😀 [ёлка]"],
    ["ёлка", "[ЕЛКА]"],
    ["lodz", "in [Łódź]."],
    ["tromso", "[Tromsø]"],
    ["da nang", "[Đà] [Nẵng]"],
    ["da nang", "[Đà] [Nẵng]".normalize("NFD")],
    ["ışık", "[IŞIK]"],
    ["istanbul", "[İstanbul]"],
    ["azerbaycan", "[Azərbaycan]"],
    ["kasa", "[ƙasa]"],
    ["o'zbek", "[Oʻzbek] tili"],
    ["2019", "عام [٢٠١٩]"],
    ["۱۴۰۲", "[١٤٠٢]"],
    ["90", "[९०]"],
    ["pdf", "[ＰＤＦ]を開く"],
    ["カメラ", "新しい[ｶﾒﾗ]です"],
    ["ガス", "都市[ｶﾞｽ]"],
    ["office", "[oﬃce] hours"],
    ["bob's", "[Bob’s] hat"],
    ["bob's", "[Bobʼs] hat"],
    ["database", "a [data\u00adbase]"],
    ["auflage", "[Auf\u200clage]"],
    ["میخواهم", "[می\u200cخواهم]"],
    ["کتاب", "[کتاب]\u200cها"],
    ["می\u200cروم", "[میروم]"],
  ]);

  highlights(`${tokenizer}: Korean, emoji, hyphens and signs`, { tokenizer }, [
    ["학교", "[학교]에서"],
    ["학교", "[학교]에서".normalize("NFD")],
    ["민수", "김[민수]"],
    ["🔥", "hot[🔥]take"],
    ["👍", "ok [👍🏽]"],
    ["❤", "I [❤️] it"],
    ["🇳🇴", "🇸🇪[🇳🇴]"],
    ["👩‍💻", "a [👩‍💻]"],
    ['"hot take"', "[hot 🔥 take]"],
    ["addon", "an [add-on]"],
    ["add-on", "an [addon]"],
    ["add-on", "[on] top, [add] it"],
    ["utf8", "[UTF-8]"],
    ['"new addon here"', "[new add-on here]"],
    ["c++", "in [C++], not C"],
    ["c++", "[C++]17"],
    ["C#", "[C#]で書く"],
    ["c", "[C]++"],
    ["3.7.12", "Python [3.7.12]"],
  ]);
}

misses("what only looks alike stays apart", {}, [
  ["мой", "мои"],
  ["C++", "plan c"],
  ["C#", "C++"],
  ["🔥", "💧"],
  ["🇪🇳", "🇸🇪🇳🇴"],
  ["34", "3-4"],
  ["base", "data\u00adbase"],
  ["학교", "학생 교실"],
  ["files", "file"],
]);

highlights("an acronym is a word of a name", { tokenizer: "code" }, [
  ["urls", "load[URLs]"],
  ["ids", "user[IDs]"],
  ["oauth", "use[OAuth]"],
  ["ipv6", "parse[IPv6]"],
  ["ipv6 address", "parse[IPv6][Address]"],
  ["http", "parse[HTTP]Header"],
  ["graphql", "use[GraphQL]Query"],
  ["mysql", "open[MySQL]"],
  ["ios", "[iOS]Device"],
  ["user_ids", "all[UserIDs]"],
  ["userIDs", "all_[user_ids]"],
]);

test("a number is a word", () =>
  withIndex([{ tags: ["trip", 2019] }, { tags: 1.5 }, { tags: [true, null] }], { fields: ["tags"] }, async (search) => {
    expect(await search("2019", { snippet: true })).toMatchObject([
      { rid: 1, snippet: { field: "tags", text: "2019", ranges: [[0, 4]] } },
    ]);
    expect(await search("1.5")).toMatchObject([{ rid: 2 }]);
    expect(await search('"trip 2019" true null', { mode: "any" })).toEqual([]);
  }));

const STEMS = {
  english: [
    ["runs", "she was [running]"],
    ["the connection of pipes", "[pipe] [connected]"],
    ['"running shoe"', "[runs shoes]"],
    ["to be", "[to] [be] or not"],
    ["bob's hats", "[Bob] has a [hat]"],
    ["don't panic", "[panics]"],
    ["addons", "an [add-on]"],
  ],
  german: [
    ["das Haus", "alte [Häuser]"],
    ["hauser", "im [Haus]"],
    ["Straßen", "die [STRASSE]"],
  ],
  french: [
    ["le cheval", "des [chevaux]"],
    ["manger", "pommes [mangées]"],
    ["mangees", "pommes [mangées]"],
    ["l'école", "deux [écoles]"],
  ],
  spanish: [
    ["la canción", "dos [canciones]"],
    ["informacion", "más [información]"],
    ["configuracion", "otras [configuraciones]"],
    ["té con trabajo", "[té] y [trabajos]"],
  ],
  russian: [
    ["и книга", "с [книгами]"],
    ["елка", "под [ёлками]"],
  ],
};
for (const [language, rows] of Object.entries(STEMS)) highlights(`${language} has stems`, { language }, rows);

misses("a quoted stop word counts", { language: "english" }, [
  ['"the" cat', "a cat"],
  ['"state of art"', "state art"],
  ["the who", "the band"],
  ["to-do list", "a list"],
]);

highlights(
  "a prefix is of the word as written, not of its stem",
  { language: "english", tokenizer: "code" },
  [
    ["runni", "[running]"],
    ["connected_pi", "[connectsPipes]"],
    ["flow of", "[flows]"],
  ],
  { prefix: true },
);

highlights(
  "a typo is one letter wrong, missing, extra or swapped",
  { tokenizer: "code" },
  [
    ["recieve", "we [receive] it"],
    ["xeceive", "[receive]"],
    ["eceive", "[receive]"],
    ["rreceive", "[receive]"],
    ["erceive", "[receive]"],
    ["receiv mail", "[receive] [mail]"],
    ["пирвет", "[Привет]"],
    ["getFlie", "x.[getFile]Name"],
    ["base46encode base64encoed", "[base64Encode]"],
  ],
  { typos: true, mode: "any" },
);

highlights("an unfinished word may have a typo", {}, [["recie", "[received]"]], { typos: true, prefix: true });

misses(
  "what is not a typo",
  {},
  [
    ["cat", "car"],
    ["recieev", "receive"],
    ["2019", "2018"],
    ["error404", "error403"],
    ['"recieve"', "receive"],
    ["数据库存", "数据库房"],
  ],
  { typos: true },
);
