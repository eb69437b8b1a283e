// The `tags` format of vi, as Exuberant and Universal Ctags extend it.

import { quoted } from "../../../../protocol/errors.ts";
import { InputError } from "../../terminal/failures.ts";
import { parseLines } from "../input/lines.ts";
import type { Row } from "../source.ts";

/** A pattern may hold tabs and `;"`. Some programs leave a `/` in it unescaped, and Vim's help leaves the last out. */
const PATTERN = /\/(?:[^\\/]|\\.)*\/|\?(?:[^\\?]|\\.)*\?|\/.*?\/|\/\*.*\*/s;
/** A name, a file, a line number or a pattern or both, and fields. */
const TAG = new RegExp(`^([^\t]+)\t([^\t]+)\t(?:(\\d+)|(?:(\\d+);)?(${PATTERN.source}))(;"(?:\t.*)?)?$`, "s");
const PSEUDO_TAG = "!_";
const NUMERIC_FIELDS = ["line", "end", "nth"];
const ANY_ESCAPE = /\\(x[0-7][\da-fA-F]|[tnrabvf\\])/g;
/** Those that the format had before Universal Ctags, in fields only. */
const ORIGINAL_ESCAPE = /\\[tnr\\]/g;
const LONE_BACKSLASH = /(?<!\\)\\(?!\\)/;
const ESCAPES: Record<string, string> = { t: "\t", n: "\n", r: "\r", a: "\x07", b: "\b", v: "\v", f: "\f", "\\": "\\" };

/** Who wrote the file, and so what a backslash means. Universal Ctags writes no header into a pipe. */
type Writer = "unknown" | "u-ctags" | "e-ctags" | "other";

export function looksLikeTags(line: string): boolean {
  // Without a pattern or `;"`, three fields could be any table.
  return line.startsWith(`${PSEUDO_TAG}TAG_`) || (TAG.test(line.trimEnd()) && /;"|\t[/?]\^|\t\/\*.*\*\s*$/.test(line));
}

export function readTags(pieces: AsyncIterable<string>): AsyncGenerator<Row[]> {
  let writer: Writer = "unknown";
  return parseLines(pieces, (text, line) => {
    if (text.trim() === "") return undefined;
    if (!text.startsWith(PSEUDO_TAG)) return { line, record: parseTag(trimTag(text), line, writer) };
    const [name, value] = text.slice(PSEUDO_TAG.length).split("\t");
    if (name === "TAG_OUTPUT_MODE") writer = value === "u-ctags" ? value : "e-ctags";
    if (name === "TAG_PROGRAM_NAME" && writer === "unknown" && value !== "Universal Ctags") writer = "other";
    return undefined;
  });
}

/** ctags itself ends some types and signatures in a space. */
function trimTag(text: string): string {
  return /\t(typeref|signature):[^\t]*\S \r?$/.test(text) ? `${text.trim()} ` : text.trim();
}

function parseTag(text: string, line: number, writer: Writer): object {
  const [, name, file, lineAlone, lineBefore, pattern, fields] = TAG.exec(text) ?? [];
  if (name === undefined) {
    const form = "a name, a file, and a line number or /pattern/, with tabs between";
    throw new InputError(
      `${quoted(text)} is not a tag, which is ${form}. For another kind of file, pass --format.`,
      line,
    );
  }
  const tag = new Map<string, unknown>();
  // Without a header, a line with no fields or with a lone backslash in its path is not from Universal Ctags.
  const mayBeEscaped = writer === "unknown" && fields !== undefined && !LONE_BACKSLASH.test(file);
  const read = (value: string, isField = false): string => {
    if (!value.includes("\\")) return value;
    if (writer === "other" && isField) return unescapeValue(value, ORIGINAL_ESCAPE);
    return writer === "u-ctags" || (mayBeEscaped && isEscaped(value, pattern)) ? unescapeValue(value) : value;
  };
  tag.set("name", read(name));
  tag.set("file", read(file));
  if (pattern !== undefined) tag.set("pattern", pattern);
  if ((lineAlone ?? lineBefore) !== undefined) tag.set("line", numberOrText(lineAlone ?? lineBefore));
  for (const field of fields?.split("\t").slice(1).filter(Boolean) ?? []) {
    const colon = field.indexOf(":");
    const key = colon < 0 ? "kind" : field.slice(0, colon);
    const value = read(field.slice(colon + 1), true);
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

/** Whether a value of an unknown writer has escapes. The source line in its pattern is the best witness. */
function isEscaped(value: string, pattern = ""): boolean {
  const sourceLine = pattern.replace(/\\([\\/?])/g, "$1");
  if (sourceLine.includes(value) || value.replace(ANY_ESCAPE, "").includes("\\")) return false;
  // `App\tools` is far more likely a namespace than two words around a tab.
  return sourceLine.includes(unescapeValue(value)) || value.includes("\\\\") || !/\\[tnrabvf]\w/.test(value);
}

function unescapeValue(text: string, escapes = ANY_ESCAPE): string {
  return text.replace(
    escapes,
    (found) => ESCAPES[found[1]] ?? String.fromCharCode(Number.parseInt(found.slice(2), 16)),
  );
}
