// The `tags` format of vi, as Exuberant and Universal Ctags extend it.

import { quoted } from "../../../../protocol/errors.ts";
import { InputError } from "../../terminal/failures.ts";
import { MAX_RECORD_TEXT, type Row, recordTooLong } from "../source.ts";

/** A name, a file, a line number or a search pattern or both, and fields. A pattern may hold tabs and `;"`. */
const TAG = /^([^\t]+)\t([^\t]+)\t(?:(\d+)|(?:(\d+);)?(\/(?:[^\\/]|\\.)*\/|\?(?:[^\\?]|\\.)*\?))(?:;"(?:\t(.*))?)?$/s;
const PSEUDO_TAG = "!_";
const NUMERIC_FIELDS = ["line", "end", "nth"];
const ESCAPES: Record<string, string> = { t: "\t", n: "\n", r: "\r", a: "\x07", b: "\b", v: "\v", f: "\f", "\\": "\\" };

export function looksLikeTags(line: string): boolean {
  // Without a pattern or `;"`, three fields could be any table.
  return line.startsWith(`${PSEUDO_TAG}TAG_`) || (TAG.test(line.trimEnd()) && /;"|\t[/?]\^/.test(line));
}

export async function* readTags(pieces: AsyncIterable<string>): AsyncGenerator<Row[]> {
  let line = 0;
  let held = "";
  let hasEscapedNames = false;
  const parseLines = (lines: string[]): Row[] =>
    lines.flatMap((text) => {
      line++;
      if (text.startsWith(`${PSEUDO_TAG}TAG_OUTPUT_MODE\tu-ctags`)) hasEscapedNames = true;
      if (text.startsWith(PSEUDO_TAG) || text.trim() === "") return [];
      return { line, record: parseTag(trimTag(text), line, hasEscapedNames) };
    });
  for await (const text of pieces) {
    const lines = text.split("\n");
    lines[0] = held + lines[0];
    held = lines.pop() ?? "";
    if (held.length > MAX_RECORD_TEXT) throw recordTooLong(line + 1, "Is this a tags file?");
    yield parseLines(lines);
  }
  yield parseLines([held]);
}

/** ctags itself ends some types and signatures in a space. */
function trimTag(text: string): string {
  return /\t(typeref|signature):[^\t]*\S \r?$/.test(text) ? `${text.trim()} ` : text.trim();
}

function parseTag(text: string, line: number, hasEscapedNames: boolean): object {
  const [, name, file, lineAlone, lineBefore, pattern, fields] = TAG.exec(text) ?? [];
  if (name === undefined) {
    const form = "a name, a file, and a line number or /pattern/, with tabs between";
    throw new InputError(
      `${quoted(text)} is not a tag, which is ${form}. For another kind of file, pass --format.`,
      line,
    );
  }
  const tag = new Map<string, unknown>();
  tag.set("name", hasEscapedNames ? unescapeValue(name) : name);
  tag.set("file", hasEscapedNames ? unescapeValue(file) : file);
  if (pattern !== undefined) tag.set("pattern", pattern);
  if ((lineAlone ?? lineBefore) !== undefined) tag.set("line", numberOrText(lineAlone ?? lineBefore));
  for (const field of fields?.split("\t").filter(Boolean) ?? []) {
    const colon = field.indexOf(":");
    const key = colon < 0 ? "kind" : field.slice(0, colon);
    const value = unescapeValue(field.slice(colon + 1));
    if (key === "file") tag.set("fileScope", true);
    else if (NUMERIC_FIELDS.includes(key)) tag.set(key, numberOrText(value));
    // A scope is written under the name of its kind, and some languages have a kind called "name".
    else tag.set(tag.has(key) ? `_${key}` : key, value);
  }
  return Object.fromEntries(tag);
}

function numberOrText(text: string): number | string {
  return /^\d{1,15}$/.test(text) ? Number(text) : text;
}

function unescapeValue(text: string): string {
  if (!text.includes("\\")) return text;
  return text.replace(/\\(?:x([0-7][\da-fA-F])|(.))/g, (whole, hex: string | undefined, letter: string) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (ESCAPES[letter] ?? whole),
  );
}
