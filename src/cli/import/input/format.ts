import { basename, extname } from "node:path";
import { looksLikeTags } from "../records/tags.ts";
import type { Format, TextReader } from "../source.ts";

const SAMPLE_LENGTH = 64 * 1024;

const BY_EXTENSION: Record<string, Format> = {
  ".csv": "csv",
  ".tsv": "tsv",
  ".tab": "tsv",
  ".jsonl": "jsonl",
  ".ndjson": "jsonl",
  ".tags": "tags",
};

/** The start of the text, in whole lines unless the first is very long. */
export async function readSample(readText: TextReader): Promise<string> {
  let sample = "";
  for await (const text of readText()) {
    sample += text;
    if (sample.length > SAMPLE_LENGTH) return sample.slice(0, sample.lastIndexOf("\n") + 1 || undefined);
  }
  return sample;
}

export function formatByName(path: string): Format | undefined {
  return BY_EXTENSION[extname(path).toLowerCase()];
}

export function detectFormat(path: string, sample: string): Format {
  const named = formatByName(path);
  const lines = sample.split("\n").filter((line) => line.trim() !== "");
  const [first = ""] = lines;
  const isOneArray = /^\s*\[\s*\{/.test(sample) && (lines.length === 1 || !isJson(first));
  if (named) return named === "jsonl" && isOneArray ? "json" : named;
  if (looksLikeTags(first)) return "tags";
  // `[Part no],Price` is a header.
  if (/^\s*\[\s*([[\]{"\d-]|true|false|null|$)/.test(first))
    return lines.length > 1 && isJson(first) ? "jsonl" : "json";
  if (/^\s*\{/.test(first) || (lines.length > 0 && lines.every(isJson))) return "jsonl";
  if (extname(path).toLowerCase() === ".json") return "json";
  return /^\.?tags$/i.test(basename(path)) ? "tags" : "csv";
}

function isJson(line: string): boolean {
  try {
    JSON.parse(line);
    return true;
  } catch {
    return false;
  }
}
