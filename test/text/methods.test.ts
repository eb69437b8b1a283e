import { contract, fails, invalid, overLimit, RESTART } from "../contract/contract.ts";
import { notes, words } from "./support.ts";

const source = { ...notes, fields: ["title", "body.text"] };
const info = { ...words, source, weights: [1, 1], tokenizer: "words" };
const records = [
  { title: "Red fox", body: [{ text: "den" }] },
  { title: ["red", 7, {}], year: 2 },
  "red",
  { title: 7 },
];
const create = (params, answer) => ["text/create", { ...words, source, ...params }, answer];
const count = (query, answer, more) => ["text/count", { ...words, query, ...more }, answer];

contract("a text index follows its records, and refuses what it cannot do", [
  create({}, fails("FileNotFound", notes)),
  ["vfile/create", { file: "plain", encoding: "text" }],
  create({ source: { file: "plain", fields: ["a"] } }, fails("WrongFileKind", { file: "plain" })),
  ["vfile/create", { ...notes, encoding: "json" }],
  ["vfile/append", { ...notes, records }],
  create({ source: { ...notes, fields: [] } }, invalid("source.fields")),
  create({ source: { ...notes, fields: [..."abcdefghijklmnopqrstuvwxyzABCDEFG"] } }, invalid("source.fields", "32")),
  create({ source: { ...notes, fields: ["a", "a"] } }, invalid("source.fields")),
  create({ source: { ...notes, fields: ["a", ""] } }, invalid("source.fields[1]")),
  create({ weights: [1] }, invalid("weights")),
  create({ weights: [1, -1] }, invalid("weights[1]")),
  create({ language: "klingon" }, invalid("language")),
  create({}, { ...info, recordCount: 4 }),
  create({}, fails("FileExists", words)),
  create({ weights: [1, 1], tokenizer: "words", ifMissing: true }, { ...info, recordCount: 4 }),
  create({ weights: [2, 1], ifMissing: true }, fails("FileExists", words)),
  create({ source: { ...notes, fields: ["title", "other"] }, ifMissing: true }, fails("FileExists", words)),
  create({ language: "english", ifMissing: true }, fails("FileExists", words)),
  create({ file: "stems", language: "german" }, { ...info, file: "stems", language: "german", recordCount: 4 }),
  ["store/deleteFile", { file: "stems" }, null],
  ["vfile/delete", { ...notes, rid: 4 }, true],
  ["store/deleteFile", notes, fails("ReadOnly", notes, "words")],
  ["store/compact", {}],
  RESTART,
  ["text/info", words, { ...info, recordCount: 3 }],
  count("red", 2),
  count("den red", 1),
  count('"fox den"', 0),
  count("7", 1),
  count("red", 1, { where: { year: { eq: 2 } } }),
  count("red", 0, { fields: ["body.text"] }),
  count("body.text:den", 1, { operators: true }),
  count("red", invalid("fields"), { fields: [] }),
  count("red", invalid("fields[1]", "body.text"), { fields: ["title", "year"] }),
  count("😀".repeat(16_384), 0),
  count("a".repeat(16_385), overLimit("query", "16384")),
  ["text/search", { ...words, query: "fox", select: ["title"], snippet: true }],
  ["text/search", { ...words, query: "red", offset: 2 }, []],
  ["text/search", { ...notes, query: "red" }, fails("WrongFileKind", notes)],
  ["index/scan", words, fails("WrongFileKind", words, "text/")],
  ["store/list", {}],
  ["store/deleteFile", words, null],
  ["store/deleteFile", notes, null],
]);
