import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { KEYS, RandomProgram } from "./random-programs.ts";
import { createTable, translate } from "./translation.ts";

const SEED = Number(process.env.PROPERTY_SEED ?? 1);
const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);
const STEPS = 40;
/** No query reads these, but the store is verified after each program. */
const SEARCHES = { text: { fields: ["kind", "to"] }, vector: { field: "point", dimensions: 2 } };
const RUN_SQL = fileURLToPath(new URL("run_sql.py", import.meta.url));

function answersOfSqlite(programs) {
  const translated = programs.map((calls) => calls.map(translate));
  const tables = Object.keys(KEYS).map(createTable);
  const input = JSON.stringify(translated.map((steps) => [tables, ...steps.map(({ statements }) => statements)]));
  const rows = JSON.parse(execFileSync("python3", ["-B", RUN_SQL], { input, encoding: "utf8", maxBuffer: 2 ** 30 }));
  return translated.map((steps, program) => steps.map(({ answerOf }, step) => answerOf(rows[program][step + 1])));
}

async function compare(firstSeed, count, valueCount) {
  const makers = Array.from(
    { length: count },
    (_, n) => new RandomProgram(new SeededRandom(firstSeed + n), valueCount),
  );
  const programs = makers.map((maker) => maker.calls(STEPS));
  for (const [number, answers] of answersOfSqlite(programs).entries()) {
    for (const isIndexed of [false, true]) {
      await withMemoryStore(async (store) => {
        const declarations = Object.entries(KEYS).map(([file, key]) =>
          isIndexed ? { file, key, indexes: makers[number].indexes(), ...SEARCHES } : { file },
        );
        for (const declaration of declarations) await store.call("vfile/define", declaration);
        for (const [step, { method, params }] of programs[number].entries()) {
          const answer = await store.call(method, structuredClone(params)).catch((error) => error);
          if (isDeepStrictEqual(answer, answers[step])) continue;
          const label = JSON.stringify({ seed: firstSeed + number, step, declarations, method, params });
          expect(answer, label).toEqual(answers[step]);
        }
      }, ROOMY);
    }
  }
}

test("random programs answer as their SQL does, with and without indexes", () =>
  compare(1000 * SEED, Math.ceil(8 * SCALE), 8));

test("so do many more, and on files of several blocks", { tags: ["slow"] }, async () => {
  await compare(1000 * SEED + 100, Math.ceil(100 * SCALE), 8);
  await compare(1000 * SEED + 500, Math.ceil(3 * SCALE), 120);
});
