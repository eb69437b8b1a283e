import { expect, test } from "vitest";
import { hitsAmong, marked } from "./support.ts";

test.each([
  ["the tiers, in camelCase", "file", ["file", "fileNameExtension", "getFile", "profile"]],
  ["the tiers, in snake_case", "read_f", ["read_f", "read_file_fully", "read_a_file", "thread_f"]],
  ["the tiers, in ALL_CAPS", "mbs", ["MBS", "MBSTOWCS_IS_AVAILABLE", "MAX_BUFFER_SIZE", "LIMBS"]],
  ["word starts before scattered letters", "gFN", ["getFileName", "getFunctionNameOrNothing", "gofn"]],
  ["an acronym's end", "hs", ["HTTPServer", "hash"]],
  ["digits", "u8d", ["utf8_decode", "u18d"]],
  ["words without their separator", "readfile", ["read_file", "read_config_file", "thread_file"]],
  ["qualified names", "join", ["join", "joined", "os.path.join", "a::rejoin"]],
  ["their pieces", "svpb", ["std::vector::push_back", "svgpb"]],
  ["the shorter of equals", "gfn", ["getFileName", "get_file_name", "getFunctionName"]],
  ["length before case", "Par", ["parse", "Parser"]],
  ["the query's own case", "parse", ["parse", "Parse", "PARSE"]],
  ["the query's own capitals", "PARSE", ["PARSE", "Parse", "parse"]],
  ["its case at word starts", "gFN", ["getFileName", "GetFileName"]],
  ["its accents", "résumé", ["résumé", "resume"]],
  [
    "a path's file name",
    "main",
    ["src/app/deep/main", "src/app/main.ts", "a/mainframe.ts", "a/the_main.ts", "main/a.ts"],
  ],
  ["the same with backslashes", "main", ["C:\\src\\app\\main.ts", "C:\\main\\a.ts"]],
  ["word starts in a file name", "fb", ["lib/deep/foo_bar.c", "foo/bar.c"]],
  ["scattered letters in a file name", "ain", ["lib/deep/main.c", "main/x.c"]],
  ["a whole path", "src/a.ts", ["src/a.ts", "src/a.tsx", "src/a.ts/b", "x/src/a.ts"]],
  ["parts in any order", "name get", ["getName", "getFileName", "forget_rename"]],
  ["a name's own spaces", "read me", ["read me", "read me first", "me, read"]],
  ["a whole name but for its extension", "config", ["config", "config.json", "config.test.js", "configs.js"]],
  ["the same in folders", "config", ["src/app/config.json", "configs.js"]],
  ["a name with a slash in it", "tcp", ["tcpdump", "TCP/IP", "Notes on TCP", "tcp/ip.c"]],
  [
    "acronyms around a slash",
    "tcp",
    ["tcpdump.md", "TCP/IP.md", "notes\\TCP/IP.md", "Notes on TCP.md", "TCP/Index.md"],
  ],
  ["a method after a hash", "Order.cancel", ["Order.cancel", "Order#cancel", "Order#cancel_all"]],
  ["a file in capitals is no acronym", "ui", ["src/main_ui.ts", "src/UI/README.md"]],
  ["the query's own separator", "net/http", ["lib/net/http.c", "lib\\net\\http.c"]],
  ["either separator of a qualified name", "Cart::total", ["Cart::total", "Cart.total", "Cart.subtotal"]],
  ["nothing typed", " ", ["", "b", "aa", "ab"]],
])("%s: %s", async (_rule, query, order) => {
  const hits = await hitsAmong(order.toReversed(), query);
  expect(hits.map(({ value }) => value)).toEqual(order);
  const scores = hits.map(({ score }) => score);
  expect(scores).toEqual(scores.toSorted((a, b) => b - a));
});

test("a hash that is typed, or that starts a word, is the sign itself", async () => {
  const names = ["c.txt #x", "C# notes.md", ".todo", "#todo", "F#m chord", "F.md"];
  const found = async (query) => (await hitsAmong(names, query)).map(({ value }) => value);
  expect(await found("c#")).toEqual(["C# notes.md", "c.txt #x"]);
  expect(await found("#todo")).toEqual(["#todo"]);
  expect(await found(".todo")).toEqual([".todo"]);
  expect(await found("F#m")).toEqual(["F#m chord"]);
});

const FILLER = "😀-".repeat(1000);

test.each([
  ["gfn", "[g]et[F]ile[N]ame"],
  ["fn", "offset_[f]ile_[n]ame"],
  ["name get", "[get]File[Name]"],
  ["ab bc", "[abc]"],
  ["test", "test/unit/[test].ts"],
  ["cafe", "😀 [Café] 😀"],
  ["cafe", "[cafe\u0301]s"],
  ["é😀", "r[e]ad[😀]"],
  ["sse", "Stra[ße]"],
  ["ix", "\ud800[İ]stanbul [x]"],
  ["οδοσ", "[ΟΔΌΣ]"],
  ["が", "ひら[か\u3099]な"],
  ["한", "[\u1112\u1161\u11ab]글"],
  ["文件", "读取[文件]名"],
  ["ذهب", "قد [ذَهَبَ]"],
  ["احمد", "[أحمد] علي"],
  ["שלום", "[שָׁלוֹם] לך"],
  ["елка", "моя [ёлка]"],
  ["lodz", "[Łódź] Fabryczna"],
  ["tromso", "i [Tromsø]"],
  ["da nang", "[Đà Nẵng] City"],
  ["ışık", "AY [IŞIK]"],
  ["pdf", "a.[ＰＤＦ]"],
  ["ＰＤＦ", "a.[pdf]"],
  ["カメラ", "[ｶﾒﾗ]ﾏﾝ"],
  ["ガス", "都市[ｶﾞｽ]"],
  ["bob's", "[Bob’s] notes"],
  ["bob’s", "[Bob's] notes"],
  ["cooperate", "to [co\u00adoperate]"],
  ["co\u00adop \u00ad", "[coop]erate"],
  ["میخواهم", "من [می\u200cخواهم]"],
  ["민수", "김[민수]"],
  ["net/http", "lib\\[net\\http].c"],
  ["net\\http", "lib/[net/http].c"],
  ["net/http", "é／[net／http].c"],
  ["Cart.total", "shop::[Cart::total]"],
  ["Cart::total", "shop.[Cart.total]"],
  ["Cart.total", "é [Cart::total]"],
  ["tcp", "[TCP]/IP"],
  ["config", "[config].json"],
  ["ab", `\u200c[a]${"-\u200c".repeat(600)}[b]`],
  ["ab", `[a]${FILLER}[b]`],
  ["é", `${"x".repeat(511)}[e\u0301]`],
])("ranges of %s (%#)", async (query, expected) => {
  expect((await hitsAmong([expected.replace(/[[\]]/g, "")], query)).map(marked)).toEqual([expected]);
});

test.each([
  ["か", "が"],
  ["か", "か\u3099"],
  ["か", `${"x".repeat(511)}か\u3099`],
  ["и", "й"],
  ["하", "한"],
  ["\ud83d", "😀"],
  ["a.b", "a/b"],
  ["ba", "ab"],
  ["aa", "a"],
])("%s is not in another character, or out of order (%#)", async (query, name) => {
  expect(await hitsAmong([name], query)).toEqual([]);
});
