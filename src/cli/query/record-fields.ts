import { quoted } from "../../../protocol/errors.ts";
import type { Where } from "../../../protocol/schemas.ts";
import { compileField } from "../../files/values/field-path.ts";
import type { Connection } from "../access/connection.ts";
import { indexedFieldsOf, indexesOf, type ListedFile, soleTypeOf } from "../access/listed-files.ts";
import { sampleRecords } from "../access/pages.ts";
import { type Fields, matchesIn } from "../arguments/conditions.ts";
import { fieldsOf, findName, listNames, splitNames } from "../formats/field-names.ts";
import type { Subject } from "./plan.ts";

/** What a record file's indexes and first records say about its fields. */
export class RecordFields implements Fields {
  readonly known: string[];

  static async read(connection: Connection, file: string, snapshot?: number): Promise<RecordFields> {
    const indexes = indexesOf(await connection.list(snapshot), file);
    return new RecordFields(indexes, await sampleRecords(connection, file, snapshot));
  }

  constructor(
    readonly indexes: ListedFile[],
    private readonly sample: unknown[],
  ) {
    this.known = [...new Set([...sample.flatMap(fieldsOf), ...indexes.flatMap(indexedFieldsOf)])];
  }

  typeOf(field: string): "text" | "number" | undefined {
    return this.indexes.map((index) => (index.source?.field === field ? soleTypeOf(index) : undefined)).find(Boolean);
  }

  spelled(typed: string): string {
    return findName(typed, this.known) ?? typed;
  }

  /** The fields that each `a` or `a,b` names. */
  spelledList(typed: string[] | undefined): string[] | undefined {
    return typed?.flatMap((text) => splitNames(text, this.known)).map((field) => this.spelled(field));
  }

  askForField(file: string): string {
    return `Say with --field where to search in "${file}". Its fields are ${listNames(this.known)}.`;
  }

  explainUnknown(fields: string[]): string[] {
    const { known } = this;
    const isKnown = (field: string): boolean =>
      [...known, "$rid"].some((name) => [field, field.split(".")[0]].includes(name));
    const unknown = fields.find((field) => !isKnown(field));
    if (unknown === undefined || known.length === 0) return [];
    return [`The first records have no field ${quoted(unknown)}, only ${listNames(known)}.`];
  }

  /** Asks the store, since the first records may lack a field that later ones have. */
  async explainAbsent(connection: Connection, { file, snapshot }: Subject, fields: string[]): Promise<string[]> {
    const remarks: string[] = [];
    for (const field of new Set(fields)) {
      const holders = { file, snapshot, where: { [field]: {} }, select: [], limit: 1 };
      if (this.known.includes(field) || (await connection.call("vfile/query", holders)).length > 0) continue;
      remarks.push(`No record has a field ${quoted(field)}.`);
    }
    return remarks;
  }

  explainTextIn(summed: string[]): string[] {
    return [...new Set(summed)]
      .filter((field) => this.sample.flatMap(compileField(field)).some((value) => typeof value === "string"))
      .map((field) => `${quoted(field)} holds text, which sums and averages leave out.`);
  }

  /** Text never equals a number, nor is above or below one. */
  explainMismatches(conditions: Where[]): string[] {
    return conditions.flatMap((where) => {
      const matches = matchesIn(where);
      const [field] = matches[0] ?? [];
      if (field === undefined || matches.some(([other]) => other !== field)) return [];
      const operands = matches
        .flatMap(([, { ignoreCase, ignoreAccents, ...match }]) => Object.values(match).flat())
        .filter((operand) => typeof operand !== "object");
      const values = this.sample.flatMap(compileField(field));
      const holdsNumbers = values.length > 0 && values.every((value) => typeof value === "number");
      if (!holdsNumbers || operands.length === 0 || operands.some((operand) => typeof operand === "number")) return [];
      const advice = "Write a number as 1234.5, with no currency, grouping or quotes, and compare it with = < or >.";
      return [`${quoted(field)} holds numbers, but ${quoted(operands[0])} was taken as text. ${advice}`];
    });
  }
}
