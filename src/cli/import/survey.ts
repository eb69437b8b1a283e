import { InputError, UsageError } from "../terminal/failures.ts";
import { decodeText, MIXED, WESTERN } from "./input/decode.ts";
import { detectEncoding } from "./input/encoding.ts";
import { detectFormat, formatByName, readSample } from "./input/format.ts";
import type { Input } from "./input/input.ts";
import { readJson } from "./records/json.ts";
import { surveyRecords } from "./records/survey.ts";
import { readTags } from "./records/tags.ts";
import type { Format, Notify, Precedent, ReadingOptions, Source, TextReader } from "./source.ts";
import { surveyTable } from "./table/survey.ts";

/** Not any tag, because `<TICKER>,<DATE>` is a header. */
const WEB_PAGE = /^\s*<(!doctype\s|!--|\?xml\s|(html|head|body|title|h1|div|p|pre|meta|script)[\s>](?![,;|\t]))/i;

export interface Survey {
  source: Source;
  format: Format;
  encoding: string;
}

/** Works out what the input is, and reads it through once. Nothing is written yet. */
export async function surveyInput(
  input: Input,
  path: string,
  options: ReadingOptions,
  precedent: Precedent,
  notify: Notify,
): Promise<Survey> {
  const encoding = await detectEncoding(input, options.encoding);
  if ((encoding === WESTERN || encoding === MIXED) && !options.encoding) {
    const part = encoding === MIXED ? "Some of it" : "It";
    notify(
      `${part} is not UTF-8, and was read as Windows-1252. If letters look wrong, import it again with --encoding.`,
    );
  }
  const readText: TextReader = () => decodeText(input, encoding);
  const sample = await readSample(readText);
  const isEmpty = await isBlank(readText);
  if (isEmpty && !options.allowEmpty)
    throw new InputError("It is empty. If that is as it should be, pass --allow-empty.");

  const { delimiter, headerLine, columns, skipLine, quotes, backslashQuotes } = options;
  const hasTableFlags =
    !quotes || [delimiter, headerLine, columns, skipLine, backslashQuotes].some((flag) => flag !== undefined);
  const format = options.format ?? (delimiter || columns ? "csv" : detectFormat(path, sample));
  if (!isEmpty && (format === "csv" || format === "tsv")) {
    if (WEB_PAGE.test(sample) && headerLine !== 1) {
      throw new InputError("It is HTML or XML, as a failed download is. If it is a table, pass --header-line 1.");
    }
    const tableOptions = {
      ...options,
      delimiter: delimiter ?? (options.format === "tsv" ? "\t" : undefined),
      isNamedTsv: format === "tsv",
    };
    return { source: await surveyTable(readText, sample, tableOptions, precedent, notify), format, encoding };
  }
  if (hasTableFlags && !isEmpty) {
    const flags = "--delimiter, --header-line, --columns, --skip-line, --no-quotes and --backslash-quotes";
    throw new UsageError(`${flags} are for CSV and TSV, but the input is ${format}. --format overrides that.`);
  }
  if (format === "json" && !options.format && formatByName(path) === "jsonl") {
    notify("It holds one array, whose elements became the records. --format jsonl keeps it as one record.");
  }
  const read = (onNote: Notify) =>
    format === "tags"
      ? readTags(readText())
      : readJson(readText(), format === "json" && !/^\s*\{/.test(sample), onNote);
  return { source: await surveyRecords(read, options, precedent, notify), format, encoding };
}

async function isBlank(readText: TextReader): Promise<boolean> {
  for await (const text of readText()) if (/\S/.test(text)) return false;
  return true;
}
