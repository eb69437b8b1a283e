import type { TLiteral, TSchema } from "@sinclair/typebox";
import { type Command, InvalidArgumentError, Option } from "commander";
import { MEBIBYTE } from "../../../protocol/limits.ts";
import { methods } from "../../../protocol/methods.ts";
import { checkFileName } from "../../store/file-names.ts";
import { isStore, readStore } from "../access/connection.ts";
import { withNewOrExistingStore } from "../access/new-store.ts";
import { listNames } from "../formats/field-names.ts";
import { refuseDatabase } from "../import/input/database.ts";
import { encodingNamed } from "../import/input/encoding.ts";
import { Input } from "../import/input/input.ts";
import { FIELD_TYPES, type FieldType, FORMATS, type Notify, type ReadingOptions } from "../import/source.ts";
import { surveyInput } from "../import/survey.ts";
import { type Loaded, load } from "../import/writing/load.ts";
import { checkFit, isUpdate, NO_PRECEDENT, readPrecedent, type Target } from "../import/writing/target.ts";
import { CommandError, InputError, UsageError } from "../terminal/failures.ts";
import { printDiagnostic, report } from "../terminal/output.ts";
import { counted, formatCount } from "../terminal/text.ts";
import { repeated, storeCommand, wholeNumber } from "./command.ts";

/** A new file and its indexes are written from start to end, so a larger cache would only take memory. */
const NEW_FILE_CACHE_BYTES = 16 * MEBIBYTE;

type ImportOptions = ReadingOptions & Target;

interface Summary extends Loaded {
  format: string;
  encoding: string;
  notes: string[];
}

export function addImport(program: Command): void {
  const { tokenizer, language } = methods["text/create"].params.properties;
  const { metric } = methods["vector/create"].params.properties;
  storeCommand(program, "import", "load CSV, TSV, JSON, JSON Lines or ctags into a record file, all or nothing", [
    "sectord import store parts.csv --into parts --index name --index price",
    "sectord import store prices.csv --into parts --key name",
    "sectord import store more.csv --into parts --append --decimal comma --null n/a",
    "sectord import store notes.jsonl --into notes --index folder,date --text title --text body",
    "sectord import store chunks.jsonl --into chunks --text body --language english --vector embedding",
    "sectord import store files.jsonl --into files --trigrams text",
    "ctags -R -f - --fields=+nK src | sectord import store - --into symbols --index name --replace",
  ])
    .argument("<input>", "the file to read, or - for standard input")
    .requiredOption("--into <name>", "the record file to make", fileName)
    .option("--key <field>", "the field, or a,b, that names a record; a later import with it updates records", repeated)
    .option(
      "--index <field>",
      "keep an index on this field, or on several as a,b, as the file NAME.FIELD; repeatable",
      repeated,
    )
    .option("--text <field>", "put this field into the full-text index NAME.text; repeatable", repeated)
    .addOption(choice("--tokenizer <name>", "how --text finds words; code also splits getFileName", tokenizer))
    .addOption(choice("--language <name>", "--text matches this language's words by their stem", language))
    .option("--vector <field>", "keep the vector index NAME.FIELD on this field's embeddings; repeatable", repeated)
    .addOption(choice("--metric <name>", "how --vector compares (default: cosine)", metric))
    .option("--trigrams <field>", "keep a trigram index on this field, for sectord grep; repeatable", repeated)
    .addOption(new Option("--append", "add to the record file if it exists").conflicts("replace"))
    .option("--replace", "replace the record file if it exists, and rebuild its indexes")
    .option("--allow-empty", "accept an input with nothing in it")
    .optionsGroup("When the input is not read as it should be:")
    .addOption(new Option("--format <format>", "what the input is").choices(FORMATS))
    .option("--encoding <name>", "such as windows-1250 or shift_jis; mixed is UTF-8 with stray bytes", encodingNamed)
    .option("--type <field=type>", `give a field its type (${FIELD_TYPES.join(", ")}); repeatable`, fieldType)
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices(["point", "comma"]).argParser(decimalMark))
    .option("--null <word>", "a word that means no value, such as n/a; repeatable", repeated)
    .optionsGroup("For CSV and TSV:")
    .option("--delimiter <character>", "what separates fields; tab for a tab", delimiter)
    .option("--header-line <line>", "the line that names the columns", (text) => wholeNumber(text, 1))
    .option("--columns <names>", "names for a file without a header, or in place of --header-line's", columnNames)
    .option("--skip-line <line>", "leave out the row that starts on this line; repeatable", skippedLine)
    .option("--no-quotes", 'treat " as an ordinary character')
    .option("--backslash-quotes", 'read \\" inside quotes as a quote')
    .option("--keep-apostrophes", `keep a spreadsheet's marks for text, as in '=1+1 and ="007"`)
    .action(async (directory: string, path: string, given: ImportOptions) => {
      const { index = [], text = [], vector = [], type = new Map() } = given;
      const options = { ...given, index, text, vector, type };
      if (given.tokenizer && text.length === 0) throw new UsageError("--tokenizer needs --text.");
      if (given.language && text.length === 0) throw new UsageError("--language needs --text.");
      if (given.metric && vector.length === 0) throw new UsageError("--metric needs --vector.");
      const summary = await importFile(directory, path, options, program.args);
      const isJson = program.opts().json;
      if (!isJson) for (const note of summary.notes) await printDiagnostic(`sectord: note: ${note}`);
      await report(isJson, summary, () => describe(summary));
    });
}

async function importFile(directory: string, path: string, options: ImportOptions, args: string[]): Promise<Summary> {
  const locate = (message: string, line?: number): string =>
    `${path === "-" ? "standard input" : path}${line === undefined ? "" : `, line ${line}`}: ${message}`;
  // A load that starts over gives its notes again.
  const notes = new Set<string>();
  const notify: Notify = (message, line) => notes.add(locate(message, line));

  const input = await Input.open(path);
  try {
    await refuseDatabase(input, path, options.into, args);
    // The store is not held, nor made, while the input is checked.
    const precedent = isStore(directory)
      ? await readStore(directory, (connection) => readPrecedent(connection, options))
      : NO_PRECEDENT;
    const { source, format, encoding } = await surveyInput(input, path, options, precedent, notify);
    const fieldsOf = (typed: string[] = []): string[] => [...new Set(typed.flatMap(source.fieldsNamed))];
    const request = {
      key: fieldsOf(options.key),
      indexes: options.index.map(source.fieldsNamed),
      text: fieldsOf(options.text),
      vectors: fieldsOf(options.vector),
      trigrams: fieldsOf(options.trigrams),
    };
    // An update leaves alone the fields that it lacks.
    const expected = isUpdate(options) ? [] : precedent.indexedFields;
    checkFit(source, [...expected, ...Object.values(request).flat(2)], precedent, options, notify);
    const job = { input, source, target: options, request, notify };
    const cacheBytes = precedent === NO_PRECEDENT || options.replace ? NEW_FILE_CACHE_BYTES : undefined;
    const loaded = await withNewOrExistingStore(directory, (connection) => load(connection, job), cacheBytes);
    return { ...loaded, format, encoding, notes: [...notes] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new CommandError(error.name, `${locate(error.message, error.line)} Nothing was imported.`, error.details);
  } finally {
    await input.close();
  }
}

function describe({ file, imported, updated, recordCount, indexes }: Summary): string[] {
  const total = recordCount === imported ? "" : `, which now has ${formatCount(recordCount)}`;
  const parts = updated ? ` (${formatCount(updated)} updated, ${formatCount(imported - updated)} added)` : "";
  return [
    `Imported ${counted(imported, "record")}${parts} into "${file}"${total}.`,
    ...indexes.map((index) => `Index "${index.file}" follows ${listNames(index.fields)} (${index.valueType}).`),
  ];
}

/** An option that takes the words that the protocol does. */
function choice(flags: string, description: string, schema: TSchema): Option {
  return new Option(flags, description).choices(schema.anyOf.map((word: TLiteral<string>) => word.const));
}

function fileName(name: string): string {
  try {
    checkFileName(name, "--into");
    return name;
  } catch (error) {
    throw new UsageError((error as Error).message.replace('Parameter "--into"', "The name after --into"));
  }
}

function fieldType(text: string, earlier = new Map<string, FieldType>()): Map<string, FieldType> {
  const at = text.lastIndexOf("=");
  const type = FIELD_TYPES.find((name) => name === text.slice(at + 1));
  if (at > 0 && type) return earlier.set(text.slice(0, at), type);
  throw new InvalidArgumentError("Write FIELD=text, FIELD=number or FIELD=boolean.");
}

function decimalMark(text: string): string {
  if (text === "point" || text === ".") return "point";
  if (text === "comma" || text === ",") return "comma";
  throw new InvalidArgumentError("It must be point or comma.");
}

function delimiter(text: string): string {
  if (text === "tab" || text === "\\t") return "\t";
  if (/^[^"\r\n]$/u.test(text)) return text;
  throw new InvalidArgumentError("It must be one character, or the word tab.");
}

function columnNames(text: string): string[] {
  return text.split(",").map((name) => name.trim());
}

function skippedLine(text: string, earlier: number[] = []): number[] {
  return [...earlier, wholeNumber(text, 1)];
}
