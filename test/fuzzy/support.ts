import { withMemoryStore } from "../support/memory-store.ts";

export const ALL = 1_000_000;

/** The definition of a match, written plainly and apart from the engine. */
export function isMatch(query, text) {
  const letters = folded(text);
  return query.split(" ").every((part) => {
    let at = 0;
    return folded(part.replaceAll("::", ":")).every((letter) => {
      at = letters.indexOf(letter, at) + 1;
      return at > 0;
    });
  });
}

export function folded(text) {
  const bare = text.normalize("NFD").replace(/(?<=[\p{Script=Latin}\p{Script=Greek}])\p{M}+/gu, "");
  return [
    ...[...bare]
      .map((character) => character.toUpperCase().toLowerCase())
      .join("")
      .normalize("NFC")
      .replaceAll(":", "."),
  ];
}

/** The value with what matched in brackets. */
export function marked({ value, ranges }) {
  const characters = [...value];
  for (const [start, end] of ranges) {
    characters[start] = `[${characters[start]}`;
    characters[end - 1] += "]";
  }
  return characters.join("");
}

export async function createRecords(store, file, records, index) {
  await store.call("vfile/create", { file, encoding: "json" });
  if (index) await store.call("index/create", { file: `${file}.name`, source: { file, field: "name" }, ...index });
  await store.call("vfile/append", { file, records });
}

export const named = (names) => names.map((name) => ({ name }));

export const findIn = (store, file, query, more) => store.call("vfile/fuzzy", { file, field: "name", query, ...more });

/** The hits among some names, through a bound index. */
export async function hitsAmong(names, query, more) {
  let hits;
  await withMemoryStore(async (store) => {
    await createRecords(store, "r", named(names), {});
    hits = await findIn(store, "r", query, more);
  });
  return hits;
}
